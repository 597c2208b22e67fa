import type { UnstoredReason } from '../../../src/link/api/outbox.js';
import { within } from '../../../src/link/deadline.js';
import type { Draft, OutboxTransaction } from '../hooks.js';
import { toResponse } from '../messages.js';
import type { OutboxRoute } from '../options.js';
import type { OutboxState } from '../state.js';
import { unawaited } from '../storage/transaction.js';
import { type AddedWrite, addNewWrite } from './add-write.js';
import { createGroupCommit } from './group-commit.js';
import type { Identity } from './repeated-writes.js';

const STORE_WAIT_MS = 5000;

/** A request that repeats one which has been delivered gets the stored answer. */
export type Stored = AddedWrite | { id: string; delivered: Response };

export type StoreInTime = (
  route: OutboxRoute,
  waitMs: number,
  identify: () => Promise<[Draft, Identity]>,
) => Promise<Stored | UnstoredReason>;

/**
 * Stores a new write, with one deadline for every wait on storage. After it the write is sent unstored, so it must not
 * be stored late.
 */
export function createStoreInTime(state: OutboxState): StoreInTime {
  const { store, report } = state;
  const groupCommit = createGroupCommit<Stored>(store);

  async function commit(
    tx: OutboxTransaction,
    route: OutboxRoute,
    draft: Draft,
    identity: Identity,
  ): Promise<Stored> {
    const { id } = identity.mark;
    unawaited(tx.tickets.put(identity.mark));
    if (identity.repeated) {
      const known = await tx.writes.index('id').get(id);
      if (known) return { write: known, body: draft.body, turn: 'later' };
      const delivered = toResponse((await tx.results.get(id))?.answer);
      if (delivered) return { id, delivered };
    }
    return addNewWrite(state, tx, route, { ...draft, write: { ...draft.write } });
  }

  return (route, waitMs, identify) => {
    let isLate = false;
    const storing = Promise.all([identify(), state.adopted]).then(([[draft, identity]]) => {
      async function commitUnlessLate(tx: OutboxTransaction): Promise<Stored> {
        const stored = await commit(tx, route, draft, identity);
        if (isLate) throw new Error('The write has been sent unstored.');
        return stored;
      }
      const routine = !route.use.some(({ outbox }) => outbox?.dropsWrites);
      return groupCommit(commitUnlessLate, { bytes: draft.body?.byteLength ?? 0, routine });
    });
    return within(Math.max(waitMs, STORE_WAIT_MS), storing, (): UnstoredReason => {
      isLate = true;
      // The transaction may have been committing already.
      unawaited(
        storing.then((late) =>
          'write' in late ? store.change((tx) => state.finish(tx, late.write)) : undefined,
        ),
      );
      return 'storage';
    }).catch((error): UnstoredReason => {
      if (error instanceof RangeError) return 'outbox-full';
      report(error);
      return 'storage';
    });
  };
}
