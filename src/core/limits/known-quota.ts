/**
 * Spending a quota that the server advertises.
 *
 * `remaining` is the lowest figure among answers that overlapped, since any of them may have been counted
 * last; only a request that left after all those answers can raise it. Requests in flight come off it as
 * well. After a reset one request is sent, and its answer tells how many more there are.
 *
 * Some servers state no reset and no window. The last few requests of such a quota are spread over the
 * common window lengths, so that a refill shows before the quota is empty, and teaches the window.
 */
import { type Coverage, familyOf, markPath } from './coverage.js';
import { type Flight, MAX_PAUSE_MS, nextCommonWindowMs } from './obstacle.js';
import type { Quota } from './quota.js';
import type { SpendLog } from './spend-log.js';

export interface KnownQuota extends Coverage, Omit<Quota, 'resetMs'> {
  resetAt: number;
  /** `resetAt` is our own estimate. */
  guessed: boolean;
  /** When an answer last set `resetAt`. */
  resetSeenAt: number;
  /** The latest answer was a refusal. */
  refused: boolean;
  /** When it was last stated, as a time and as the budget's count of answers. */
  at: number;
  answers: number;
  /** When `remaining` last rose. The server's current window began no later. */
  since: number;
  /** Left unspent, because someone else was seen to spend this quota too. */
  reserve: number;
  /** Our own count, for a policy that comes with no `remaining`. */
  log: SpendLog;
}

/** The circumstances of the answer that stated a quota. */
export interface AnswerContext {
  flight: Flight;
  /** How many other requests under this quota are in flight. */
  others: number;
  answers: number;
  refused: boolean;
  /** The wait that a refusal asked for. */
  waitMs: number | undefined;
  now: number;
}

/** Reset times are rounded to whole seconds, and so is the `Date` that they are measured against. */
const ROUNDING_MS = 2000;

export function newQuota(now: number): KnownQuota {
  return {
    on: [],
    off: [],
    log: [],
    resetAt: 0,
    resetSeenAt: 0,
    guessed: false,
    refused: false,
    at: now,
    answers: 0,
    since: now,
    reserve: 0,
  };
}

/** How many of its last requests a quota with no known reset spreads out. */
export const spreadCount = ({ guessed, windowMs, limit = 0 }: KnownQuota): number =>
  guessed && !windowMs ? Math.min(6, 3 + limit / 10) : 0;

/**
 * Whether `stated` only looks like `quota`: on another family of paths it shows a window's first request, at a time
 * when no window or bucket could have given back what `quota` had spent.
 */
export function isAnotherCount(quota: KnownQuota, stated: Quota, flight: Flight, now: number): boolean {
  const { limit = 0, remaining = limit, at, resetAt } = quota;
  return (
    stated.remaining === limit - 1 &&
    familyOf(quota.on.at(-1) ?? '') !== familyOf(flight.path) &&
    quota.answers <= flight.after &&
    !quota.guessed &&
    now < resetAt - ROUNDING_MS &&
    2 * (now - at) * limit < (resetAt - at) * (limit - remaining)
  );
}

export function updateQuota(
  quota: KnownQuota,
  { resetMs, ...stated }: Quota,
  answerContext: AnswerContext,
): void {
  const { flight, others, answers, refused, waitMs, now } = answerContext;
  const { remaining = 0, limit = 0 } = stated;
  const before = quota.remaining ?? -1;
  const wasFalling = remaining < before && quota.since <= quota.resetSeenAt;
  const overlapped = quota.answers > flight.after;
  Object.assign(quota, { at: now, answers });
  markPath(quota, 'on', flight.path);

  if (remaining >= before && !refused) noteRefill(quota, remaining, flight.at, now);
  if (overlapped && remaining > before) return;

  // Others' spending shows as `remaining` falling faster than our requests explain. A refill can hide that, so a
  // refusal at a time when the quota had room also counts as one request of theirs.
  const spentByOthers = refused ? (quota.guessed ? 0 : quota.reserve + 1) : before - remaining - others - 1;
  quota.reserve = Math.max(quota.reserve, Math.min(spentByOthers, Math.round(limit / 10)));
  const guessed = resetMs === undefined && !stated.windowMs;
  Object.assign(quota, stated, { refused, guessed, resetSeenAt: now });
  if (waitMs !== undefined && !remaining) {
    if (guessed) quota.windowMs = Math.max(quota.windowMs ?? 0, now + waitMs - quota.since);
    Object.assign(quota, { resetAt: now + waitMs, guessed: false });
    return;
  }
  // If a reset did not even refill the reserve, the quota refills slowly and others spend it too. Wait a little
  // longer for the next one, so that more has built up.
  const isLow = flight.at >= quota.resetAt && quota.reserve > 0 && remaining <= quota.reserve;
  const extraMs = isLow ? Math.min(resetMs ?? 0, ROUNDING_MS) : 0;
  const resetAt = Math.min(resetTime(quota, resetMs, now) + extraMs, now + MAX_PAUSE_MS);
  // Each answer rounds the same reset up anew, so the earliest of them is the nearest to the truth.
  const isSameReset =
    wasFalling && !guessed && !refused && now < quota.resetAt && resetAt - quota.resetAt < 1000;
  quota.resetAt = isSameReset ? Math.min(resetAt, quota.resetAt) : resetAt;
}

function noteRefill(quota: KnownQuota, remaining: number, sentAt: number, now: number): void {
  const { guessed, windowMs, since, resetAt, limit = 0, remaining: before = 0 } = quota;
  // A small rise within a window is no reset: a rolling window has freed a slot, or answers came out of order.
  if (guessed && windowMs && now < since + windowMs && remaining - before < limit / 2 && !quota.reserve)
    return;
  const waitedMs = resetAt - since;
  const onSchedule = sentAt >= resetAt && sentAt < resetAt + 500 + waitedMs / 20;
  if (guessed && onSchedule && before <= spreadCount(quota) && remaining >= limit / 2)
    quota.windowMs ??= waitedMs;
  quota.since = now;
  quota.reserve = Math.ceil(quota.reserve / 2);
}

function resetTime(
  { since, windowMs, remaining }: KnownQuota,
  resetMs: number | undefined,
  now: number,
): number {
  const windowEnd = windowMs && (since + windowMs > now ? since : now) + windowMs;
  if (resetMs === undefined) {
    return windowEnd || since + nextCommonWindowMs(Math.max(now - since, remaining ? 0 : 59_000));
  }
  // A known window is more exact than a rounded reset, as long as the two agree.
  return windowEnd && now + resetMs < windowEnd + ROUNDING_MS
    ? Math.min(windowEnd, now + resetMs)
    : now + resetMs;
}
