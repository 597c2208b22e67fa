import { MAX_DEPTH } from './exact-json.js';

/* Takes JSON apart as text, so that a number keeps all its digits and a piece keeps its very bytes. */

/** The value, or `undefined` for what is not JSON. */
export function parseJson(text: string | undefined): unknown {
  try {
    return JSON.parse(text ?? '');
  } catch {
    return undefined;
  }
}

/** The index of the quote that ends the string which begins at `start`. */
function endOfString(text: string, start: number): number {
  let at = start + 1;
  while (text[at] !== '"') at += text[at] === '\\' ? 2 : 1;
  return at;
}

/** Valid JSON, cut at the commas and colons of its outermost brackets. `undefined` if it is nested too deeply. */
function piecesOf(text: string): string[] | undefined {
  const pieces: string[] = [];
  for (let at = 0, start = 0, depth = 0; at < text.length; at++) {
    const mark = text[at] as string;
    if (mark === '"') at = endOfString(text, at);
    else if (mark === '[' || mark === '{') {
      if (++depth > MAX_DEPTH) return undefined;
      if (depth === 1) start = at + 1;
    } else if (mark === ']' || mark === '}' ? --depth === 0 : depth === 1 && (mark === ',' || mark === ':')) {
      pieces.push(text.slice(start, at).trim());
      start = at + 1;
    }
  }
  return pieces.filter(Boolean);
}

/** The items of an array, or `undefined` for any other text, and for one that is nested too deeply. */
export function itemsOf(text: string): string[] | undefined {
  return /^\s*\[/.test(text) && parseJson(text) ? piecesOf(text) : undefined;
}

/** The same for the members of an object. */
export function membersOf(text: string): Map<string, string> | undefined {
  const pieces = /^\s*\{/.test(text) && parseJson(text) ? piecesOf(text) : undefined;
  if (!pieces) return undefined;
  const members = new Map<string, string>();
  for (let at = 0; at < pieces.length; at += 2)
    members.set(JSON.parse(pieces[at] as string), pieces[at + 1] as string);
  return members;
}

/** Whether it is JSON that is not nested too deeply. Empty text stands for no value. */
export function isShallowJson(text: string): boolean {
  return !text || (parseJson(text) !== undefined && !!piecesOf(text));
}
