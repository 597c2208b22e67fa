/** Whether a status means "not now": a timeout, a rate limit, or a server that is down. A 500 may be for good. */
export function isTransient(status: number): boolean {
  return [408, 429, 502, 503, 504].includes(status);
}
