import { isJsonLike } from '../../../src/core/content-type.js';

const [QUOTE, BACKSLASH] = [0x22, 0x5c];
/** `[` and `{` differ in one bit, and so do `]` and `}`. */
const opens = (byte = 0): boolean => (byte | 0x20) === 0x7b;
const closes = (byte = 0): boolean => (byte | 0x20) === 0x7d;

/** Whether a JSON object or array, or a series of them, ends with a bracket still open. Parsing would cost more. */
function isUnclosed(bytes: Uint8Array): boolean {
  if (!opens(bytes[0])) return false;
  let depth = 0;
  let inString = false;
  for (let at = 0; at < bytes.length; at++) {
    const byte = bytes[at];
    if (byte === QUOTE) inString = !inString;
    else if (inString) at += byte === BACKSLASH ? 1 : 0;
    else if (opens(byte)) depth++;
    else if (closes(byte)) depth--;
  }
  return depth > 0;
}

/**
 * Whether a body that ended without an error is incomplete all the same. WebKit misses the cut of a chunked body, and
 * Firefox that of a compressed one. Across origins the encoding may be hidden, so the length proves nothing there.
 */
export function isCutShort(body: ArrayBuffer, headers: Headers, sameOrigin: boolean): boolean {
  const length = sameOrigin && !headers.has('content-encoding') && headers.get('content-length');
  if (length) return body.byteLength < Number(length);
  return isJsonLike({ headers }) && isUnclosed(new Uint8Array(body));
}
