import type { Write } from './write.js';

/**
 * What started a drain. Each skips the waits that the one before it skips, and more: `signal` (online, visible,
 * a fetch that worked) the pause between offline tries, and `flush` our own backoff. None skips the server's Retry-After.
 */
export const TRIGGERS = ['timer', 'signal', 'flush'] as const;
export type Trigger = (typeof TRIGGERS)[number];

/** How long the write at the head of its lane must still wait; Infinity if no time will help. */
export function waitMs(write: Write, trigger: Trigger, now: number): number {
  const { state, reason, triedAt = 0, notBefore = 0, retryAt = 0 } = write;
  if (state === 'paused') return Infinity;
  // A clock that was set back must not stretch the wait by as much.
  if (now < triedAt - 60_000) return 0;
  const skips =
    trigger === 'flush' || (trigger !== 'timer' && (reason === 'offline' || reason === 'refused'));
  return Math.max(0, (skips ? notBefore : retryAt) - now);
}
