import type { OutboxTransaction } from '../hooks.js';
import type { Answer } from '../rules/write.js';
import { journalUntil } from './journal.js';
import { unawaited } from './transaction.js';

/** How long the answer to a delivered write is kept. */
export const RESULT_LIFE_MS = 7 * 86_400_000;
/** The largest body that is kept, and the most that those of delivered writes take together. */
export const MAX_ANSWER_BYTES = 10e6;

const sizeOf = (answer: Answer | undefined): number => answer?.body?.byteLength ?? 0;

/** The real ids of creates stay: later writes may still name their temporary ones. */
export async function dropDeliveredAnswers({ results }: OutboxTransaction): Promise<void> {
  unawaited(results.delete(journalUntil(Infinity)));
  for (const id of await results.index('at').getAllKeys())
    if (!id.startsWith('real:')) unawaited(results.delete(id));
}

/** The writes themselves stay, with their reason and status. */
export async function dropFailedAnswers({ results }: OutboxTransaction): Promise<void> {
  const delivered = new Set(await results.index('at').getAllKeys());
  for (const id of await results.getAllKeys()) if (!delivered.has(id)) unawaited(results.delete(id));
}

/** Deletes the answers to writes that were delivered up to this time, and their journal. */
export async function dropAnswersUntil({ results }: OutboxTransaction, until: number): Promise<void> {
  unawaited(results.delete(journalUntil(until)));
  for (const id of await results.index('at').getAllKeys(IDBKeyRange.upperBound(until)))
    unawaited(results.delete(id));
}

/** Returns the function to call as a delivered write's answer is stored. It deletes the oldest that are over the cap. */
export function createAnswerCap(): (
  tx: OutboxTransaction,
  id: string,
  answer: Answer | undefined,
) => Promise<void> {
  /** Oldest first. It is read once in a worker's life, and may name answers that have gone since. */
  let sizes: Map<string, number> | undefined;
  let total = 0;

  async function readSizes({ results }: OutboxTransaction): Promise<Map<string, number>> {
    const found = new Map<string, number>();
    for (let cursor = await results.index('at').openCursor(); cursor; cursor = await cursor.continue())
      if (sizeOf(cursor.value.answer)) found.set(cursor.primaryKey, sizeOf(cursor.value.answer));
    total = [...found.values()].reduce((sum, bytes) => sum + bytes, 0);
    return found;
  }

  return async (tx, id, answer) => {
    if (!sizeOf(answer)) return;
    sizes ??= await readSizes(tx);
    total += sizeOf(answer) - (sizes.get(id) ?? 0);
    sizes.set(id, sizeOf(answer));
    for (const [oldest, bytes] of sizes) {
      if (total <= MAX_ANSWER_BYTES) return;
      unawaited(tx.results.delete(oldest));
      sizes.delete(oldest);
      total -= bytes;
    }
  };
}
