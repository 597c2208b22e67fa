import { ClientError, type Sent } from '../call/client-error.js';
import type { Formats } from '../call/options.js';

/** The encodings that a body's first two bytes can name. */
const MARKS: Record<string, string> = { fffe: 'utf-16le', feff: 'utf-16be', efbb: 'utf-8' };

let utf8: TextDecoder | undefined;

/** Unlike `response.text()`, this honours a declared charset and a UTF-16 byte-order mark. */
function decode(bytes: Uint8Array, type: string): string {
  const label =
    MARKS[(((bytes[0] as number) << 8) | (bytes[1] as number)).toString(16)] ??
    /charset="?(?!utf-8)([\w-]+)/.exec(type)?.[1];
  try {
    if (label) return new TextDecoder(label).decode(bytes);
  } catch {
    // An unknown label counts for nothing.
  }
  utf8 ??= new TextDecoder();
  return utf8.decode(bytes);
}

/**
 * A body in the form that was asked for, or else in the one that its type suggests. An error's body is read
 * leniently, since its status is the news.
 */
export async function readBody(
  response: Response,
  as: keyof Formats | undefined,
  sent: Sent,
  lenient?: boolean,
): Promise<unknown> {
  if (as === 'stream') return response.body ?? undefined;
  const type = response.headers.get('content-type')?.toLowerCase() ?? '';
  const isJson = as === 'json' || /^[^;]*[/+]json\b(?!-)/.test(type);
  if (as === 'blob' || !(as || isJson || /^($|text\/)|^[^;]*[/+]xml\b/.test(type))) {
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
