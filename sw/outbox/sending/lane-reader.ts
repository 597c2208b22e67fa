import type { Draft, OutboxTransaction } from '../hooks.js';
import { toRequest } from '../messages.js';
import { replaces, targetOf } from '../rules/holds.js';
import { type Trigger, waitMs } from '../rules/turn.js';
import { beginAttempt, expiresAt, fail } from '../rules/verdict.js';
import { checked, type Write } from '../rules/write.js';
import type { OutboxState } from '../state.js';
import type { LaneCursor } from '../storage/passed-writes.js';
import { unawaited } from '../storage/transaction.js';
import type { Outgoing } from './outgoing.js';

const MAX_AHEAD = 32;
const SMALL_BYTES = 16_384;

/** What a drain is to do about the lane's next write. */
export type Step = { send: Outgoing } | { waitFor: Write } | { failed: Write };

/** Finds a lane's writes for one drain. */
export interface LaneReader {
  /** Reads the next write, and stores that it is being sent or has failed. `undefined` if there is none. */
  fromStore(): Promise<Step | undefined>;
  /** The write after the last one given, if it was read ahead and nothing is unusual about it. It is not stored yet. */
  fromAhead(): Outgoing | undefined;
  /** Whether what was read ahead is still true. */
  isFresh(): boolean;
}

export function createLaneReader(
  state: OutboxState,
  lane: string,
  trigger: Trigger,
  mustYield: () => boolean,
): LaneReader {
  const { store, passed, flights, unstored, now } = state;
  const last = { owners: [] as (string | undefined)[], revision: 0, holds: passed.in(lane).holds };
  let ahead: Draft[] = [];
  let begun = 0;

  const mustWait = (write: Write): boolean =>
    flights.has(write.seq) ||
    !last.owners.includes(write.user) ||
    (replaces(write) && unstored.has(targetOf(write))) ||
    waitMs(write, trigger, now()) > 0 ||
    mustYield();

  function begin({ write, body }: Draft): Step {
    begun++;
    try {
      const route = state.routeOf(toRequest({ write, body: undefined }));
      if (now() > expiresAt(write, route.options)) return { failed: fail(write, 'expired') };
      if (write.upload ? state.uploads : (body?.byteLength ?? 0) === write.bytes)
        return {
          send: { write: beginAttempt(write), body, route, overtakes: last.holds.overtakenBy(write) },
        };
    } catch {
      // The record no longer makes a request.
    }
    return { failed: fail(write, 'unreadable') };
  }

  /** The write at the cursor and some small ones after it. The longer the drain has run, the more are read. */
  async function readDrafts({ bodies }: OutboxTransaction, first: LaneCursor): Promise<Draft[]> {
    const writes = [first.value];
    while (writes.length < Math.min(2 * begun, MAX_AHEAD)) {
      const cursor = await first.continue();
      if (!cursor || cursor.value.bytes > SMALL_BYTES) break;
      writes.push(checked(cursor.value));
    }
    return Promise.all(writes.map(async (write) => ({ write, body: await bodies.get(write.seq) })));
  }

  async function read(tx: OutboxTransaction, full: boolean, readable = true): Promise<Step | undefined> {
    const cursor = await passed.firstFree(tx, lane);
    if (!cursor) return undefined;
    if (mustWait(cursor.value)) return { waitFor: cursor.value };
    last.holds = passed.in(lane).holds;
    ahead = readable ? await readDrafts(tx, cursor) : [{ write: cursor.value, body: undefined }];
    const step = begin(ahead.shift() as Draft);

    // On a full disk it goes unmarked: delivering is the only way to free the space.
    if ('send' in step && !full) unawaited(tx.writes.put(step.send.write));
    if ('failed' in step) {
      if (full) tx.announce('write-failed', step.failed);
      else await tx.storeFailed(step.failed);
      passed.add(step.failed);
    }
    return step;
  }

  return {
    isFresh: () => last.revision === store.revision(),
    async fromStore() {
      last.owners = await state.owners();
      last.revision = store.revision();
      return store.change(read, { routine: true }).catch((error) => {
        // Chromium keeps a large value in a file of its own, which may be gone.
        if (error?.name !== 'NotReadableError') throw error;
        return store.change((tx, full) => read(tx, full, false), { routine: true });
      });
    },
    fromAhead() {
      const draft = ahead.shift();
      if (draft?.write.state !== 'pending' || last.holds.holderOf(draft.write) || mustWait(draft.write))
        return undefined;
      const step = begin(draft);
      return 'send' in step ? step.send : undefined;
    },
  };
}
