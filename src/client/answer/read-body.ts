import { ClientError, type SentRequest } from '../call/client-error.js';
import type { Formats } from '../call/options.js';

/** The encoding that a byte-order mark at the start of a body names. */
function markedEncoding([first, second]: Uint8Array): string | undefined {
  if (first === 0xff && second === 0xfe) return 'utf-16le';
  if (first === 0xfe && second === 0xff) return 'utf-16be';
  if (first === 0xef && second === 0xbb) return 'utf-8';
  return undefined;
}

const JSON_TYPE = /^[^;]*[/+]json\b(?!-)/;
/** No type at all, `text/*` or XML. */
const TEXT_TYPE = /^($|text\/)|^[^;]*[/+]xml\b/;

let utf8: TextDecoder | undefined;

/** Unlike `response.text()`, this honours a declared charset and a UTF-16 byte-order mark. */
function decode(bytes: Uint8Array, type: string): string {
  const label = markedEncoding(bytes) ?? /charset="?(?!utf-8)([\w-]+)/.exec(type)?.[1];
  try {
    if (label) return new TextDecoder(label).decode(bytes);
  } catch {
    // A charset that TextDecoder does not know is read as UTF-8.
  }
  utf8 ??= new TextDecoder();
  return utf8.decode(bytes);
}

/**
 * A body in the form that was asked for, or else in the one that its type suggests. An error's body is read
 * leniently, since a parse error would hide its status.
 */
export async function readBody(
  response: Response,
  as: keyof Formats | undefined,
  sent: SentRequest,
  lenient?: boolean,
): Promise<unknown> {
  if (as === 'stream') return response.body ?? undefined;
  const type = response.headers.get('content-type')?.toLowerCase() ?? '';
  const isJson = as === 'json' || JSON_TYPE.test(type);
  if (as === 'blob' || !(as || isJson || TEXT_TYPE.test(type))) {
    const blob = await response.blob();
    return as || blob.size ? blob : undefined;
  }
  const bytes = new Uint8Array(await response.arrayBuffer());
  if (as === 'bytes') return bytes;
  const body = decode(bytes, type);
  if (as === 'text') return body;
  if (!/\S/.test(body)) return undefined;

  let cause: unknown;
  try {
    // Many servers label their JSON as plain text or HTML.
    if (isJson || /^\s*[[{]/.test(body)) return JSON.parse(body);
  } catch (error) {
    cause = error;
  }
  // Express labels every string as HTML, so only markup counts as a page.
  const isPage = type.includes('html') && /^\s*</.test(body);
  if (lenient || !(isJson || isPage)) return body;
  throw new ClientError(
    'parse',
    isPage ? 'got an HTML page' : 'got a body that is not JSON',
    "Check the URL, or pass as: 'text'.",
    { ...sent, response, body, cause },
  );
}
