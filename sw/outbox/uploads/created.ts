import type { Answer } from '../rules/write.js';
import { idIn } from './rules/locations.js';

/**
 * The answer to the page's one POST, made from the server's last. A tus server may put a result of its own in that
 * one. Where it has none, the body names the upload.
 */
export function created(location: string, last: Answer): Response {
  const headers = new Headers(last.headers);
  for (const name of ['Content-Length', 'Content-Encoding', 'Transfer-Encoding']) headers.delete(name);
  headers.set('Location', location);
  if (!last.body?.byteLength) headers.set('Content-Type', 'application/json');
  const body = last.body?.byteLength ? last.body : JSON.stringify({ id: idIn(location), location });
  return new Response(body, { status: 201, statusText: 'Created', headers });
}
