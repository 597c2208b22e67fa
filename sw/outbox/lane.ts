import type { RouteOutbox } from '../../src/core/config/outbox-options.js';
import type { Draft, Session } from '../../src/core/outbox/hooks.js';
import { type Trigger, trackHolds, waitMs } from '../../src/core/outbox/turn.js';
import { beginAttempt, fail } from '../../src/core/outbox/verdict.js';
import { checked, type Write, type WriteReason } from '../../src/core/outbox/write.js';
import type { Attempt } from './attempt.js';
import type { Desk } from './desk.js';
import { toRequest } from './messages.js';
import { unawaited } from './store.js';

const PAGE = 64;

/** A write that is ready to go has its `options`. One without stops the lane. */
interface Claim extends Draft {
  options?: RouteOutbox;
}

/**
 * Sends a lane's writes one by one, oldest first, passing over those that have failed or are held. Gives the write
 * that it had to stop at, if any. The caller holds the lane's lock.
 */
export async function drainLane(
  desk: Desk,
  attempt: Attempt,
  lane: string,
  trigger: Trigger,
  mustYield: () => boolean,
): Promise<Write | undefined> {
  const { store, flights, now } = desk;
  const heldBy = trackHolds();
  let passed = 0;
  let lastSeq = 0;
  let user: string | undefined;

  function giveUp(session: Session, write: Write, reason: WriteReason): undefined {
    const failed = fail(write, reason);
    unawaited(session.writes.put(failed));
    session.announce('write-failed', failed);
    heldBy(failed);
  }

  async function claim(
    seq: number,
    readable: boolean,
    session: Session,
    full: boolean,
  ): Promise<Claim | undefined> {
    const stored = await session.writes.get(seq);
    if (!stored) return undefined;
    const write = checked(stored);
    if (heldBy(write) || write.state === 'failed') return undefined;
    const stop = { write, body: undefined };
    if (flights.has(seq) || waitMs(write, trigger, now()) || write.user !== user || mustYield()) return stop;

    const body = readable && write.bytes ? await session.bodies.get(seq) : undefined;
    let options: RouteOutbox;
    try {
      options = desk.routeOf(toRequest(stop)).options;
    } catch {
      return giveUp(session, write, 'unreadable');
    }
    if ((body?.byteLength ?? 0) !== write.bytes) return giveUp(session, write, 'unreadable');
    if (now() - (write.retriedAt ?? write.createdAt) > options.maxAgeMs)
      return giveUp(session, write, 'expired');
    const sending = beginAttempt(write);
    // On a full disk it goes unmarked: delivering is the only way to free the space.
    if (!full) unawaited(session.writes.put(sending));
    return { write: sending, body, options };
  }

  for (;;) {
    // Only what was passed over stays in front, so a page of keys costs the same however long the lane is.
    const keys = await store.use((db) => db.getAllKeysFromIndex('writes', 'lane', lane, passed + PAGE));
    const fresh = keys.filter((seq) => seq > lastSeq);
    if (!fresh.length && keys.length < passed + PAGE) return undefined;
    passed = keys.length - fresh.length;
    for (const seq of fresh) {
      lastSeq = seq;
      user = await desk.user();
      const claimed = await store
        .change((...args) => claim(seq, true, ...args))
        .catch((error) => {
          // Chromium keeps a large value in a file of its own, which may be gone.
          if (error?.name !== 'NotReadableError') throw error;
          return store.change((...args) => claim(seq, false, ...args));
        });
      if (claimed && !claimed.options) return claimed.write;
      const kept = claimed?.options && (await attempt(claimed, claimed.options, trigger === 'flush'));
      if (kept && kept.state !== 'failed') return kept;
      if (kept) heldBy(kept);
      if (kept || !claimed) passed++;
    }
  }
}
