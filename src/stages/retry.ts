import { backoffMs } from '../core/backoff.js';
import type { RetryOptions } from '../core/config/limit-options.js';
import { retryAfterMs } from '../core/limits/retry-after.js';
import type { Stage } from '../core/stage.js';
import { isRefusal } from './refusal.js';
import { abortable, type Surroundings } from './surroundings.js';

/** The most retries that an origin may have made and not yet earned back. Each request earns back `ratio`. */
const MAX_RETRY_DEBT = 10;
/** No retry starts later than this, so that a request ends within the browsers' limit for an event. */
const GIVE_UP_MS = 25_000;

/** Tries idempotent requests (RFC 9110 §9.2.2) again after a network error, a 408, a 429 or a 5xx. */
export function retryStage(
  { attempts, baseMs, maxMs, ratio }: Required<RetryOptions>,
  { random, offline, count }: Surroundings,
): Stage {
  /** The retry budget: retries that each origin has made and not yet earned back. */
  const debts = new Map<string, number>();

  return async (context, next) => {
    const { request } = context;
    if (!/^(GET|HEAD|OPTIONS|PUT|DELETE)$/.test(request.method)) return next();
    const { origin } = new URL(request.url);
    const debt = (): number => debts.get(origin) ?? 0;
    debts.set(origin, Math.max(0, debt() - ratio));
    const giveUpAt = performance.now() + GIVE_UP_MS;
    let failure: unknown;

    for (let attempt = 1; ; attempt++) {
      let response: Response | undefined;
      try {
        response = await next({ request: request.clone() });
      } catch (error) {
        if (!(error instanceof TypeError) || offline()) throw error;
        failure = error;
      }
      if (response) {
        // A network error stays one, even if it has just opened the breaker.
        if (failure && isRefusal(response)) throw failure;
        if (isRefusal(response) || !/^(408|429|5)/.test(String(response.status))) return response;
        failure = undefined;
      }

      const askedMs = (response && retryAfterMs(response.headers, Date.now())) ?? 0;
      const waitMs = askedMs * (1 + random() / 10) + backoffMs({ attempt, baseMs, maxMs, random });
      if (
        attempt >= attempts ||
        askedMs > maxMs ||
        debt() + 1 > MAX_RETRY_DEBT ||
        performance.now() + waitMs > giveUpAt
      ) {
        return response ?? Promise.reject(failure);
      }
      debts.set(origin, debt() + 1);
      response?.body?.cancel().catch(() => {});
      context.trace('retry', `${response?.status ?? 'network error'}, again in ${Math.round(waitMs)} ms`);
      count?.(context.route, 'retries', 1);
      await abortable<void>(request.signal, (resolve) => {
        const timer = setTimeout(resolve, waitMs);
        return () => clearTimeout(timer);
      });
    }
  };
}
