import { rewrite } from '../../../src/stages/rewrite.js';
import type { AdaptedContext } from '../../kernel/adapted-reads.js';
import type { Read } from './read.js';

/**
 * Sends a read on, conditionally if that is safe. The browser's own cache lies behind the worker and knows nothing
 * of users or invalidations, so it is told to check with the server; unlike a header, that causes no preflight.
 */
export async function forward(
  { context, entry, sameOrigin, send }: Pick<Read, 'context' | 'entry' | 'sameOrigin' | 'send'>,
  signal?: AbortSignal,
): Promise<Response> {
  const { request } = context;
  const { mode, method, cache, redirect, integrity } = request;
  // Rebuilt, a navigation would pass for a same-origin fetch, and a media request would lose its Range.
  // An opaque answer is never stored here, so the browser's cache had better keep serving it.
  const asItIs = mode === 'navigate' || (mode === 'no-cors' && (!sameOrigin || request.headers.has('range')));
  if (asItIs || cache === 'reload') return send(request);

  // The browser's cache knows no keys either: it would keep an htmx fragment as its URL's page, and show it on Back.
  const isKeyed = sameOrigin && (context as AdaptedContext).adapted?.key !== undefined;
  const checked = isKeyed && method === 'GET' ? 'no-store' : 'no-cache';
  // A redirect has no validator of its own, a no-cors request drops the header, and a 304 fails an integrity check.
  const mayAskIf = sameOrigin && method === 'GET' && mode !== 'no-cors' && !integrity;
  // A validator may not tell of a write in the same second, nor of other cookies. The browser's cache knows of both.
  const isCurrent = entry && !entry.location && !entry.outdatedAt && !entry.vary.includes('cookie');
  // After a 304 the copy is read into memory, for which a saved one may be too large.
  if (mayAskIf && isCurrent && !entry.isSaved) {
    const stored = new Headers(entry.headers);
    const etag = stored.get('etag');
    const validator = etag ?? stored.get('last-modified');
    if (validator) {
      const headers = new Headers(request.headers);
      headers.set(etag ? 'if-none-match' : 'if-modified-since', validator);
      // The condition must not follow a redirect: on another origin it would need a preflight.
      const response = await send(rewrite(request, { cache: checked, redirect: 'manual', headers, signal }));
      if (response.type !== 'opaqueredirect' || redirect === 'manual') return response;
    }
  }
  return send(rewrite(request, { cache: checked, signal }));
}
