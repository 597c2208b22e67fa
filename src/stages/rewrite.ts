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
  const headers = new Headers(request.headers);
  for (const [name, value] of Object.entries(changes)) {
    if (value === null) headers.delete(name);
    else headers.set(name, value);
  }
  return rewrite(request, { headers });
}
