import type { WriteEvent } from '../../../src/link/api/outbox.js';
import type { OutboxTransaction } from '../hooks.js';
import type { Write } from '../rules/write.js';
import type { PassedWrites } from './passed-writes.js';
import { partsOf, STORES, type Transaction } from './schema.js';

/** For requests whose failure shows in their transaction's. Not waiting for them saves a round trip. */
export function unawaited(...requests: (Promise<unknown> | undefined)[]): void {
  for (const request of requests) request?.catch(() => {});
}

/** The writes that wait for a failed create hold no later writes either. */
async function limitDependants({ writes }: OutboxTransaction, failed: Write): Promise<void> {
  const creates = new Set([failed.id]);
  for (const id of creates) {
    for (const dependant of await writes.index('tags').getAll(`needs:${id}`)) {
      unawaited(writes.put({ ...dependant, holdsUpTo: failed.holdsUpTo }));
      if (dependant.creates) creates.add(dependant.id);
    }
  }
}

/** `news` collects the events that are to be sent once the transaction has committed. */
export function wrapTransaction(
  transaction: Transaction,
  passed: PassedWrites,
  news: [WriteEvent, Write][],
): OutboxTransaction {
  const tx = {
    ...Object.fromEntries(STORES.map((name) => [name, transaction.objectStore(name)])),
    announce(type, write) {
      if (type !== 'write-delivered') passed.forget(write.seq);
      news.push([type, write]);
    },
    remove({ id, seq, creates, upload }) {
      if (creates) passed.forget(seq);
      unawaited(tx.writes.delete(seq), tx.bodies.delete(upload ? partsOf(`${id}`) : seq));
    },
    async storeFailed(write) {
      const newest = await tx.writes.openKeyCursor(null, 'prev');
      // What a later write has replaced holds nothing.
      write.holdsUpTo = write.reason === 'superseded' ? 0 : newest?.key;
      unawaited(tx.writes.put(write));
      if (write.creates) await limitDependants(tx, write);
      tx.announce('write-failed', write);
    },
  } as OutboxTransaction;
  return tx;
}
