import { readDate, readDurationMs, readTimeMs } from './header-values.js';

/** The most of a refusal's body that is searched for a wait. */
export const MAX_BODY_BYTES = 65_536;

/** A pattern rather than `JSON.parse`, as the key sits at any depth and the body may have been cut short. */
const RETRY_KEY =
  /"retry[-_]?(?:after|delay|in)(?:[-_]?(?:in)?[-_]?(?:(ms|milli)|s)[a-z]*)?"\s*:\s*(?:"([^"]{1,40})"|([\d.]+))/i;

/**
 * How long the response's headers ask the client to wait, or null if they do not. A date is measured
 * against the response's `Date`, so a wrong client clock does no harm. The value is not capped.
 */
export function retryAfterMs(headers: Headers, now: number): number | null {
  return waitInHeaders(headers, readDate(headers.get('date')) ?? now) ?? null;
}

export function waitInHeaders(headers: Headers, serverNow: number): number | undefined {
  return (
    readDurationMs(headers.get('retry-after-ms') ?? headers.get('x-ms-retry-after-ms'), 1) ??
    readTimeMs(
      headers.get('retry-after') ?? headers.get('x-retry-after') ?? headers.get('x-ratelimit-retry-after'),
      serverNow,
    )
  );
}

export function waitInBody(body: string, serverNow: number): number | undefined {
  const [, inMs, quoted, bare = ''] = RETRY_KEY.exec(body.slice(0, MAX_BODY_BYTES)) ?? [];
  return inMs ? readDurationMs(quoted ?? bare, 1) : readTimeMs(quoted ?? bare, serverNow);
}
