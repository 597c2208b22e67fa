import { readDate, readDurationMs, readTimeMs } from './header-values.js';

/**
 * How long the response's headers ask the client to wait, or null if they do not. A date is measured
 * against the response's `Date`, so a wrong client clock does no harm. The value is not capped.
 */
export function retryAfterMs(headers: Headers, now: number): number | null {
  return (
    readDurationMs(headers.get('retry-after-ms') ?? headers.get('x-ms-retry-after-ms'), 1) ??
    readTimeMs(
      headers.get('retry-after') ?? headers.get('x-retry-after') ?? headers.get('x-ratelimit-retry-after'),
      readDate(headers.get('date')) ?? now,
    ) ??
    null
  );
}
