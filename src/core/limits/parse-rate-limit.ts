import { readDate } from './header-values.js';
import { joinForms, type Quota } from './quota.js';
import { readQuotaField } from './quota-fields.js';
import { readQuotaHeaders } from './quota-headers.js';
import { waitInBody, waitInHeaders } from './retry-after.js';

export interface RateLimitInput {
  status: number;
  headers: Headers;
  /** Searched only when the status is 403, 429 or 503, and only its first 64 KB. */
  body?: string;
  /** Epoch ms. Absolute times are measured against it when the response has no `Date`. */
  now: number;
}

export interface RateLimit {
  /** From an explicit retry signal, never from a reset. */
  retryAfterMs: number | null;
  quotas: Quota[];
}

/**
 * Reads what a response says about rate limits, in any of the common header families. Malformed values are
 * left out, and it never throws. Values are as the server gave them: cap them before you wait on them.
 *
 * @example
 * const { status, headers } = await fetch('/api/towns');
 * const { retryAfterMs, quotas } = parseRateLimit({ status, headers, now: Date.now() });
 */
export function parseRateLimit(input: RateLimitInput): RateLimit {
  return readRateLimit(input, readDate(input.headers.get('date')) ?? input.now);
}

/** For a caller that knows the server's clock better than the whole seconds of `Date` tell it. */
export function readRateLimit(
  { status, headers, body }: Omit<RateLimitInput, 'now'>,
  serverNow: number,
): RateLimit {
  const refusal = [403, 429, 503].includes(status) && typeof body === 'string' ? body : '';
  const field = (name: string): Quota[] => readQuotaField(headers.get(name), serverNow);
  return {
    retryAfterMs: waitInHeaders(headers, serverNow) ?? waitInBody(refusal, serverNow) ?? null,
    quotas: joinForms([
      ...field('ratelimit'),
      ...readQuotaHeaders(headers, serverNow),
      ...field('ratelimit-policy'),
      ...field('x-ratelimit-policy'),
    ]),
  };
}
