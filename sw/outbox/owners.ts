import { revive } from '../../src/core/outbox/verdict.js';
import { checked, lanePrefix, ownedBy } from '../../src/core/outbox/write.js';
import type { Pending } from '../../src/link/api/users.js';
import { ADOPTED } from './adopt.js';
import type { Desk } from './desk.js';
import { unawaited } from './store.js';

/** The keys of the index `lane` that are this user's. */
export function lanesOf(user: string | undefined): IDBKeyRange {
  const prefix = lanePrefix(user);
  return IDBKeyRange.bound(prefix, `${prefix}\uffff`);
}

/** Lets the user's paused writes go again. Adopted writes that came with no owner are the first user's. */
export function resume({ store, now }: Desk, user: string): Promise<void> {
  return store.change(async ({ writes, announce }) => {
    const ownerless = (await writes.index('tags').getAll(ADOPTED)).filter(
      (write) => write.user === undefined,
    );
    const paused = (await writes.index('lane').getAll(lanesOf(user))).filter(
      (write) => write.state === 'paused',
    );
    for (const old of [...ownerless, ...paused]) {
      const write = ownedBy(old.state === 'paused' ? revive(old, now()) : old, user);
      unawaited(writes.put(write));
      announce('write-waiting', write);
    }
  });
}

/** Deletes the answers to writes that were delivered up to this time. */
export function forgetResults({ store }: Desk, until: number): Promise<void> {
  return store.change(async ({ results }) => {
    for (const id of await results.index('at').getAllKeys(IDBKeyRange.upperBound(until)))
      unawaited(results.delete(id));
  });
}

export async function signOut(desk: Desk, user: string | undefined, pending: Pending): Promise<void> {
  await forgetResults(desk, Infinity);
  if (pending === 'keep') return;
  await desk.store.change(
    async (session) => {
      for (const write of await session.writes.index('lane').getAll(lanesOf(user))) {
        desk.flights.get(write.seq)?.abort();
        session.remove(write);
        unawaited(session.results.delete(checked(write).id));
        // The tabs were this user's until a moment ago.
        session.announce('write-discarded', { ...write, user: undefined });
      }
    },
    { strict: true },
  );
}
