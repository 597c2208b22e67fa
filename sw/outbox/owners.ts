import type { Pending } from '../../src/link/api/users.js';
import { credentialsOf } from './rules/holds.js';
import { revive } from './rules/verdict.js';
import { checked, lanePrefix, ownedBy, type Write } from './rules/write.js';
import type { OutboxState } from './state.js';
import { ADOPTED } from './storage/adopt.js';
import { dropAnswersUntil } from './storage/answers.js';
import { unawaited } from './storage/transaction.js';

/** The keys of the index `lane` that are this user's. */
export function lanesOf(user: string | undefined): IDBKeyRange {
  const prefix = lanePrefix(user);
  return IDBKeyRange.bound(prefix, `${prefix}\uffff`);
}

/**
 * Nothing may tell the worker of a login that only sets a cookie, so any new write that relies on cookies is a reason
 * to try the paused ones again. A user's are tried only if the server will first say whose the cookie is.
 */
export async function isPausedOnCookies(
  { passed, canConfirm }: OutboxState,
  write: Pick<Write, 'user' | 'lane' | 'headers' | 'init'>,
): Promise<boolean> {
  const isPaused = !credentialsOf(write) && passed.in(write.lane).holds.isPaused(write.lane, '');
  return isPaused && (write.user === undefined || canConfirm(write.user));
}

/**
 * Lets the user's paused writes go again: all, or those that rely on cookies. They keep their age. Adopted writes
 * that came with no owner are the first user's.
 */
export async function resume(
  state: OutboxState,
  user: string | undefined,
  which: 'all' | 'cookies' = 'all',
): Promise<void> {
  state.signIns++;
  await state.adopted;
  await state.store.change(async ({ writes, announce }) => {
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

export async function signOut(state: OutboxState, user: string | undefined, pending: Pending): Promise<void> {
  await state.store.change((tx) => dropAnswersUntil(tx, Infinity), { routine: true });
  if (pending === 'keep') return;
  await state.store.change(
    async (tx) => {
      for (const write of await tx.writes.index('lane').getAll(lanesOf(user))) {
        state.flights.get(write.seq)?.abort();
        tx.remove(write);
        unawaited(tx.results.delete(checked(write).id));
        // Announced without a user, because the event filter would hide it now that they have signed out.
        tx.announce('write-discarded', { ...write, user: undefined });
      }
    },
    { strict: true },
  );
}
