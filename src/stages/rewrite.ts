/**
 * A copy of a request with changes; it takes over the body. Given any `init`, the Request constructor resets the
 * referrer to the worker's URL, so this carries the page's across.
 */
export function rewrite(request: Request, init: RequestInit): Request {
  return new Request(request, {
    referrer: request.referrer,
    referrerPolicy: request.referrerPolicy,
    ...init,
  });
}

/** A copy of a request with these headers set, or removed where the value is `null`. */
export function withHeaders(request: Request, changes: Record<string, string | null>): Request {
  // A media element's request can take no header of ours, and a copy of it would lose its Range.
  if (request.mode === 'no-cors' && request.headers.has('range')) return request;
  const headers = new Headers(request.headers);
  for (const [name, value] of Object.entries(changes)) {
    if (value === null) headers.delete(name);
    else headers.set(name, value);
  }
  return rewrite(request, { headers });
}

/**
 * A navigation that the app's own pages did not start. It must never be rewritten: the copy would pass for a
 * same-origin fetch, and another site's form would go out with the user's credentials and SameSite cookies. Only the
 * referrer tells: the event's `clientId` is the page that is being replaced, which another site can aim a form at.
 */
export function isFromElsewhere({ mode, referrer, url }: Request): boolean {
  return mode === 'navigate' && !referrer.startsWith(new URL('/', url).href);
}
