import type { Pending } from '../../src/link/api/users.js';
import { ADOPTED } from './adopt.js';
import { dropAnswersUntil } from './answers.js';
import type { Desk } from './desk.js';
import { credentialsOf } from './rules/holds.js';
import { revive } from './rules/verdict.js';
import { checked, lanePrefix, ownedBy, type Write } from './rules/write.js';
import { unawaited } from './session.js';

/** The keys of the index `lane` that are this user's. */
export function lanesOf(user: string | undefined): IDBKeyRange {
  const prefix = lanePrefix(user);
  return IDBKeyRange.bound(prefix, `${prefix}\uffff`);
}

/**
 * Where the app names no user, nothing tells the worker of a login that only sets a cookie. So any new write that
 * relies on cookies is a reason to try the paused ones again.
 */
export function isPausedOnCookies(
  { passed }: Desk,
  write: Pick<Write, 'user' | 'lane' | 'headers' | 'init'>,
): boolean {
  return (
    write.user === undefined && !credentialsOf(write) && passed.in(write.lane).holds.isPaused(write.lane, '')
  );
}

/**
 * Lets the user's paused writes go again: all, or those that rely on cookies. They keep their age. Adopted writes
 * that came with no owner are the first user's.
 */
export async function resume(
  desk: Desk,
  user: string | undefined,
  which: 'all' | 'cookies' = 'all',
): Promise<void> {
  desk.signIns++;
  await desk.adopted;
  await desk.store.change(async ({ writes, announce }) => {
    const adopted = user === undefined ? [] : await writes.index('tags').getAll(ADOPTED);
    const paused = (await writes.index('lane').getAll(lanesOf(user))).filter(
      (write) => checked(write).state === 'paused' && (which === 'all' || !credentialsOf(write)),
    );
    for (const old of [...adopted.filter((write) => write.user === undefined), ...paused]) {
      const resumed = old.state === 'paused' ? { ...revive(old, 0), retriedAt: old.retriedAt } : old;
      const write = ownedBy(resumed, user);
      unawaited(writes.put(write));
      announce('write-waiting', write);
    }
  });
}

export async function signOut(desk: Desk, user: string | undefined, pending: Pending): Promise<void> {
  await desk.store.change((session) => dropAnswersUntil(session, Infinity), { routine: true });
  if (pending === 'keep') return;
  await desk.store.change(
    async (session) => {
      for (const write of await session.writes.index('lane').getAll(lanesOf(user))) {
        desk.flights.get(write.seq)?.abort();
        session.remove(write);
        unawaited(session.results.delete(checked(write).id));
        // Announced without a user, because the event filter would hide it now that they have signed out.
        session.announce('write-discarded', { ...write, user: undefined });
      }
    },
    { strict: true },
  );
}
