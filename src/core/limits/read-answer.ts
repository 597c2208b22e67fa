import type { BudgetState } from './budget-state.js';
import { readDate } from './header-values.js';
import { type Flight, MAX_PAUSE_MS } from './obstacle.js';
import { type RateLimitInput, readRateLimit } from './parse-rate-limit.js';
import type { Quota } from './quota.js';

export interface LimitSignals {
  refused: boolean;
  /** What a refusal asked for, within sane bounds. */
  waitMs: number | undefined;
  quotas: Quota[];
}

/**
 * What an answer says about the budget. An answer from a cache has outdated figures, and gives `undefined`. One from
 * the browser's own cache gives `unsent`, because no server has counted the request.
 */
export function readAnswer(
  state: BudgetState,
  flight: Flight,
  answer: RateLimitInput,
  now: number,
): LimitSignals | 'unsent' | undefined {
  const { status, headers } = answer;
  const date = readDate(headers.get('date'));
  let serverNow = answer.now;
  if (date) {
    // Until the server's clock is known, an old date may only mean that ours is wrong.
    const knowsClock = state.skewMs !== undefined;
    // The browser's own cache repeats the old `Date` and adds no `Age`.
    const isOld = date < flight.at + (state.skewMs ?? answer.now - now) - 2000 && isReusable(headers);
    // `Date` has whole seconds, so the answers that came just after a tick tell the server's time best.
    serverNow = Math.max(date, now + (state.skewMs ?? -Infinity));
    if (!isOld) serverNow = Math.min(serverNow, date + 1000);
    state.skewMs = serverNow - now;
    if (isOld && status !== 429) return knowsClock && !headers.has('age') ? 'unsent' : undefined;
  }
  if (Number(headers.get('age')) > 0 && status !== 429) return undefined;

  const { retryAfterMs, quotas } = readRateLimit(answer, serverNow);
  const refused = status === 429 || (status === 403 && retryAfterMs !== null);
  return {
    refused,
    waitMs:
      refused && retryAfterMs !== null ? Math.min(Math.max(retryAfterMs, 250), MAX_PAUSE_MS) : undefined,
    quotas: quotas.filter(({ limit, remaining, windowMs }) => remaining !== undefined || (limit && windowMs)),
  };
}

function isReusable(headers: Headers): boolean {
  const control = headers.get('cache-control') ?? '';
  if (/no-store|no-cache|max-age=0\b/.test(control)) return false;
  return /max-age/.test(control) || headers.has('expires') || headers.has('last-modified');
}
