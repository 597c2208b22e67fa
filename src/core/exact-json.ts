/** Deeper values could overflow the stack of whatever walks them. */
export const MAX_DEPTH = 64;

/** A number that a double cannot hold, such as a 64-bit id, is parsed to its digits behind this mark. */
const LONG_MARK = '\uffff#';
const MAYBE_LONG = /[:,[]\s*-?(?:[\d.]{16}|[\d.]{1,15}e[+-]?\d{3})/i;
const STRING_OR_NUMBER = /"[^"\\]*(?:\\.[^"\\]*)*"|-?\d[\d.]*(?:e[+-]?\d+)?/gi;
const MARKED = /"\uffff#(-?\d[\d.]*(?:e[+-]?\d+)?)"/gi;

function isTooDeep(value: unknown, room: number): boolean {
  if (typeof value !== 'object' || value === null) return false;
  return room === 0 || Object.values(value).some((inner) => isTooDeep(inner, room - 1));
}

function markIfLong(token: string): string {
  const isLong = token[0] !== '"' && MAYBE_LONG.test(`[${token}`) && `${Number(token)}` !== token;
  return isLong ? `"${LONG_MARK}${token}"` : token;
}

/** Parses JSON so that `printJson` gives every number back as it was. `undefined` if it is not JSON, or too deep. */
export function parseJson(text: string): unknown {
  try {
    const plain = JSON.parse(text);
    if (isTooDeep(plain, MAX_DEPTH) || /\uffff|\\uffff/i.test(text)) return undefined;
    return MAYBE_LONG.test(text) ? JSON.parse(text.replace(STRING_OR_NUMBER, markIfLong)) : plain;
  } catch {
    return undefined;
  }
}

/** The same for a body. It is also `undefined` if that is over `maxBytes`, or is not UTF-8. */
export function parseJsonBody(body: ArrayBuffer | undefined, maxBytes: number): unknown {
  if (!body || body.byteLength > maxBytes) return undefined;
  try {
    return parseJson(new TextDecoder('utf-8', { fatal: true }).decode(body));
  } catch {
    return undefined;
  }
}

export function printJson(value: unknown): string {
  return JSON.stringify(value).replace(MARKED, '$1');
}

/** A parsed text or number as it stands in a URL. */
export function textOf(value: unknown): string {
  const text = `${value}`;
  return text.startsWith(LONG_MARK) ? text.slice(LONG_MARK.length) : text;
}
