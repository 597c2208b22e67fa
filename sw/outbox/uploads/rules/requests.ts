import type { Write } from '../../rules/write.js';
import { metadataOf } from './metadata.js';

/** One request of the protocol. A POST creates the upload; the others go to its `location`. */
export type TusRequest =
  | { method: 'POST'; isRestart: boolean }
  | { method: 'HEAD' | 'DELETE'; location: string }
  | { method: 'PATCH'; location: string; offset: number; piece: Blob };

/** These describe the page's body, which none of the protocol's requests has. */
const OF_THE_FILE = /^(content-|repr-digest$|digest$|x-file-?name$|upload-(metadata|length|offset)$)/;
const OF_THE_CREATION = /^(idempotency-key$|if-)/;

export function isSameOrigin(one: string, other: string): boolean {
  return new URL(one).origin === new URL(other).origin;
}

function headersOf(write: Write, tus: TusRequest, isElsewhere: boolean): Headers {
  const isKept = (name: string): boolean =>
    !isElsewhere && !OF_THE_FILE.test(name) && (tus.method === 'POST' || !OF_THE_CREATION.test(name));
  const headers = new Headers(write.headers.filter(([name]) => isKept(name)));
  headers.set('Tus-Resumable', '1.0.0');
  if (tus.method === 'POST') {
    const metadata = metadataOf(new Headers(write.headers), write.upload?.fileName);
    headers.set('Upload-Length', `${write.bytes}`);
    if (metadata) headers.set('Upload-Metadata', metadata);
  }
  if (tus.method === 'PATCH') {
    headers.set('Upload-Offset', `${tus.offset}`);
    headers.set('Content-Type', 'application/offset+octet-stream');
  }
  return headers;
}

/**
 * The page's headers and cookies were meant for the URL that it named. An upload that the server has put on another
 * origin gets none of them, and no other server can have the app's own origin written to as the user.
 */
export function requestFor(
  write: Write,
  tus: TusRequest,
  scope: string,
): RequestInit & { url: string; headers: Headers } {
  const url = tus.method === 'POST' ? write.url : tus.location;
  const isElsewhere = !isSameOrigin(url, write.url);
  const { mode, credentials, referrer, referrerPolicy } = write.init;
  const credentialsElsewhere = credentials === 'omit' || isSameOrigin(url, scope) ? 'omit' : 'same-origin';
  return {
    url,
    method: tus.method,
    headers: headersOf(write, tus, isElsewhere),
    body: tus.method === 'PATCH' ? tus.piece : undefined,
    mode: mode === 'same-origin' && !isElsewhere ? mode : 'cors',
    credentials: isElsewhere ? credentialsElsewhere : credentials,
    cache: 'no-store',
    referrer,
    referrerPolicy,
  };
}
