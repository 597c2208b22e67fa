import { isObject } from '../../../src/core/config/check.js';

/** Deeper than this, a value is taken as it is. */
const MAX_DEPTH = 8;

function covers(next: unknown, known: unknown, depth: number): boolean {
  if (depth > MAX_DEPTH) return true;
  if (Array.isArray(known))
    return Array.isArray(next) && (!next.length || covers(next[0], known[0], depth + 1));
  if (!isObject(known)) return next !== undefined;
  return isObject(next) && Object.keys(known).every((name) => covers(next[name], known[name], depth + 1));
}

/** Whether a write's JSON answer is the record itself: it has every field of the stored record, nested ones too. */
export function isSameRecord(answer: ArrayBuffer, stored: ArrayBuffer): boolean {
  try {
    const [next, known] = [answer, stored].map((bytes) => JSON.parse(new TextDecoder().decode(bytes)));
    return isObject(known) && Object.keys(known).length > 0 && covers(next, known, 0);
  } catch {
    return false;
  }
}
