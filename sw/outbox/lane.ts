import type { Draft, Session } from '../../src/core/outbox/hooks.js';
import { type Trigger, trackHolds, waitMs } from '../../src/core/outbox/turn.js';
import { beginAttempt, fail } from '../../src/core/outbox/verdict.js';
import { checked, type Write } from '../../src/core/outbox/write.js';
import type { Attempt, Claim } from './attempt.js';
import type { Desk } from './desk.js';
import { toRequest } from './messages.js';
import { unawaited } from './store.js';

/*
 * A drain that waited for the database between two requests would spend a third of its time there. So while writes
 * are being delivered, the next ones are read ahead. One transaction then stores a delivery and marks the following
 * write, which is sent while that commits. Storing is never more than one write behind and stays in order, so a
 * crash at worst repeats the last two, in their order.
 */
const MAX_AHEAD = 32;
const SMALL_BYTES = 16_384;

/** The next write as it is to be stored. It is to be sent if it has `options`. */
type Step = Draft & Partial<Claim>;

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
  let heldBy = trackHolds();
  let user: string | undefined;
  let lastSeq = 0;
  let sent = 0;
  let ahead: Draft[] = [];
  let revision = 0;
  let saving: Promise<void> | undefined;

  const isFresh = (): boolean => revision === store.revision();
  const isPassed = (write: Write): boolean => !!heldBy(write) || write.state === 'failed';
  const mustWait = (write: Write): boolean =>
    flights.has(write.seq) || write.user !== user || waitMs(write, trigger, now()) > 0 || mustYield();

  function begin({ write, body }: Draft): Step {
    try {
      const { options } = desk.routeOf(toRequest({ write, body: undefined }));
      const ageMs = now() - (write.retriedAt ?? write.createdAt);
      if (ageMs > options.maxAgeMs) return { write: fail(write, 'expired'), body };
      if ((body?.byteLength ?? 0) === write.bytes) return { write: beginAttempt(write), body, options };
    } catch {
      // The record no longer makes a request.
    }
    return { write: fail(write, 'unreadable'), body };
  }

  async function read(session: Session, full: boolean, readable = true): Promise<Step | undefined> {
    let cursor = await session.writes.index('lane').openCursor(lane);
    if (cursor && cursor.primaryKey <= lastSeq) cursor = await cursor.continuePrimaryKey(lane, lastSeq + 1);
    while (cursor && isPassed(checked(cursor.value))) cursor = await cursor.continue();
    if (!cursor || mustWait(cursor.value))
      return cursor ? { write: cursor.value, body: undefined } : undefined;

    const writes = [cursor.value];
    while (readable && writes.length < Math.min(2 * sent, MAX_AHEAD)) {
      cursor = await cursor.continue();
      if (!cursor || cursor.value.bytes > SMALL_BYTES) break;
      writes.push(checked(cursor.value));
    }
    ahead = await Promise.all(
      writes.map(async (write) => ({
        write,
        body: readable ? await session.bodies.get(write.seq) : undefined,
      })),
    );
    const step = begin(ahead.shift() as Draft);
    // On a full disk it goes unmarked: delivering is the only way to free the space.
    if (!full) unawaited(session.writes.put(step.write));
    if (!step.options) session.announce('write-failed', step.write);
    return step;
  }

  async function fromStore(): Promise<Step | undefined> {
    await saving;
    user = await desk.user();
    // Writes that were passed over may be free now, as when their create has been delivered in another lane.
    if (!isFresh()) [lastSeq, heldBy] = [0, trackHolds()];
    revision = store.revision();
    return store.change(read, { routine: true }).catch((error) => {
      // Chromium keeps a large value in a file of its own, which may be gone.
      if (error?.name !== 'NotReadableError') throw error;
      return store.change((session, full) => read(session, full, false), { routine: true });
    });
  }

  /** The write to send as soon as the one in hand is delivered, unless anything is unusual about it. */
  function fromAhead(): Step | undefined {
    const draft = ahead.shift();
    const usual =
      draft && draft.write.state === 'pending' && !draft.write.needs?.length && !mustWait(draft.write);
    const step = usual && !isPassed(draft.write) ? begin(draft) : undefined;
    return step?.options && step;
  }

  for (let step = await fromStore(); step; ) {
    let kept: Write | undefined = step.write;
    let following: Step | undefined;
    lastSeq = kept.seq;
    if (step.options) {
      following = step.write.creates ? undefined : fromAhead();
      const ending = await attempt({
        ...(step as Claim),
        probe: trigger === 'flush',
        after: saving,
        following: () => (isFresh() ? following?.write : undefined),
      });
      await (ending.kept ? ending.saved : saving);
      ({ kept, saved: saving } = ending);
      sent++;
    }
    if (kept && !isPassed(kept)) return kept;
    step = !kept && isFresh() && following ? following : await fromStore();
  }
  return undefined;
}
