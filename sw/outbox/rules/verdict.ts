import type { Verdict } from '../../../src/core/adapter.js';
import { backoffMs } from '../../../src/core/backoff.js';
import { retryAfterMs } from '../../../src/core/limits/retry-after.js';
import { isTransient } from '../../../src/core/transient-status.js';
import type { WriteReason } from '../../../src/link/api/outbox.js';
import type { Write } from './write.js';

/** The parts of a Response that decide a write's fate, and what was made of it. */
export interface Reply extends Pick<Response, 'status' | 'headers'> {
  type?: ResponseType;
  /** `off-route` is a redirect to a page that `redirectsTo` does not name. Without a verdict, the status decides. */
  verdict?: Verdict | 'off-route';
}

/**
 * How an attempt ended: with a reply, or with none while the origin is out of reach (`offline`) or
 * answers other requests (`network`), or unsent because a budget or breaker `refused` it.
 */
export type AttemptOutcome = Reply | 'offline' | 'network' | 'refused';

export interface RetryRules {
  maxFailures: number;
  backoffBaseMs: number;
  backoffMaxMs: number;
}

const FAILURES = { refused: 'rejected', 'in-doubt': 'unconfirmed', 'off-route': 'redirect' } as const;
const CONFLICT_RETRIES = 4;
const MAX_RETRY_AFTER_MS = 86_400_000;
/** Short enough to notice within 2 s a server that is back, which no browser event reports. */
export const POLL_MS = 1500;

/** Whether a page that is still waiting gets this answer, which ends the matter, or a receipt. */
export function goesToPage(write: Write, status: number): boolean {
  return !isTransient(status) && !(status === 409 && write.doubts);
}

/** The write as it is stored before an attempt. One found `sending` was cut off by a stopped worker. */
export function beginAttempt(write: Write): Write {
  const doubts = write.doubts ?? (write.state === 'sending' ? CONFLICT_RETRIES : undefined);
  return { ...write, state: 'sending', attempts: write.attempts + 1, doubts, retryAt: undefined };
}

export function expiresAt({ createdAt, retriedAt }: Write, { maxAgeMs }: { maxAgeMs: number }): number {
  return (retriedAt ?? createdAt) + maxAgeMs;
}

export function fail(write: Write, reason: WriteReason): Write {
  return { ...write, state: 'failed', reason, retryAt: undefined };
}

/** The write as it is stored after an attempt that no page takes the answer to; undefined if delivered. */
export function endAttempt(
  write: Write,
  outcome: AttemptOutcome,
  rules: RetryRules,
  now: number,
  random: () => number,
): Write | undefined {
  const next: Write = { ...write, state: 'pending', triedAt: now };
  const mayHaveArrived = (): void => {
    next.doubts ??= CONFLICT_RETRIES;
  };
  const wait = (reason: WriteReason, counts: boolean, askedMs = 0): Write => {
    if (askedMs) next.notBefore = now + Math.min(askedMs, MAX_RETRY_AFTER_MS);
    if (counts && ++next.failures >= rules.maxFailures) return fail(next, reason);
    const waits = (write.waits ?? 0) + 1;
    const ownMs = backoffMs({
      attempt: waits,
      baseMs: rules.backoffBaseMs,
      maxMs: rules.backoffMaxMs,
      random,
    });
    // Clients that were all told the same time must not all come back at it.
    const retryAt = askedMs ? (next.notBefore as number) + ownMs * random() : now + ownMs;
    return { ...next, reason, waits, retryAt };
  };

  if (typeof outcome === 'string') {
    if (outcome === 'refused') next.attempts--;
    else mayHaveArrived();
    if (outcome === 'network') return wait(outcome, true);
    return { ...next, reason: outcome, retryAt: now + (POLL_MS * (1 + random())) / 2 };
  }

  const { status, headers, type, verdict } = outcome;
  next.status = status;
  if (verdict === 'applied') return undefined;
  const askedMs = retryAfterMs(headers, now) ?? 0;
  if (status === 401 || verdict === 'signed-out') return { ...next, state: 'paused', reason: 'unauthorized' };
  // An app's adapter may give anything, and only `applied` deletes a write.
  if (verdict && verdict !== 'later') return fail(next, FAILURES[verdict] ?? 'unconfirmed');
  if (verdict === 'later' || status === 408 || status === 429 || status >= 500) {
    // A gateway gives up on requests that the server behind it may still be working on.
    if (status >= 500) mayHaveArrived();
    return wait('status', status !== 429, askedMs);
  }
  if (status === 409 && next.doubts) {
    next.doubts--;
    return wait('status', false, askedMs);
  }
  if (type === 'opaque') return fail(next, 'opaque');
  if (type === 'opaqueredirect') return fail(next, 'redirect');
  return status < 200 || status > 299 ? fail(next, 'status') : undefined;
}

/** A write that the app wants sent again starts afresh, except that the server's Retry-After still holds. */
export function revive(write: Write, now: number): Write {
  return {
    ...write,
    state: 'pending',
    reason: undefined,
    failures: 0,
    waits: 0,
    retriedAt: now,
    holdsUpTo: undefined,
    retryAt: write.notBefore,
  };
}
