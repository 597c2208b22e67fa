import type { Status } from '../../../src/link/api/status.js';
import { checked, isShownTo } from '../rules/write.js';
import type { OutboxState } from '../state.js';

export type Tally = Omit<Status, 'connection'>;

interface NotPending {
  failed: number;
  ofOtherUsers: number;
}

/**
 * Counts the signed-in user's writes for `hf.status`, which asks after every change. Reading all the records each
 * time would slow a long drain, so that is only done after a change that can alter which of them have failed.
 */
export function createTally({ store, waitingPages, bus, owners }: OutboxState): () => Promise<Tally> {
  let known: Promise<NotPending> | undefined;
  const forget = (): void => {
    known = undefined;
  };
  for (const type of ['write-failed', 'write-waiting', 'write-discarded', 'user'] as const)
    bus.on(type, forget);

  async function countNotPending(): Promise<NotPending> {
    const all = await store.use((db) => db.getAll('writes'));
    const current = await owners();
    const own = all.filter((write) => isShownTo(current, write));
    return {
      failed: own.filter((write) => checked(write).state === 'failed').length,
      ofOtherUsers: all.length - own.length,
    };
  }

  return async () => {
    known ??= countNotPending();
    known.catch(forget);
    const { failed, ofOtherUsers } = await known;
    return store.use(async (db) => {
      const transaction = db.transaction(['writes', 'results']);
      const writes = transaction.objectStore('writes');
      const [stored, newest] = await Promise.all([
        writes.count(),
        transaction.objectStore('results').index('at').openKeyCursor(null, 'prev'),
      ]);
      // A write whose page still waits for the answer is an ordinary request, as far as the person can tell.
      const awaited = (await Promise.all([...waitingPages.keys()].map((seq) => writes.count(seq)))).filter(
        Boolean,
      );
      const pending = Math.max(0, stored - failed - ofOtherUsers - awaited.length);
      return { pending, failed, lastDeliveredAt: newest?.key };
    });
  };
}
