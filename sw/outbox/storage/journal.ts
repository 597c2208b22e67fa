import type { RecordChange } from '../../../src/core/records.js';
import type { OutboxTransaction } from '../hooks.js';
import type { Write } from '../rules/write.js';
import { unawaited } from './transaction.js';

/*
 * What delivered writes did to their records. The cache keeps what the server sent, so these are laid over the copies
 * that are older. An entry's key has its time and size, so that the oldest can be dropped without being read.
 */

const MAX_ENTRIES = 5000;
const MAX_CHARACTERS = 5e6;
/** The share of either limit that may be added between two trims. */
const SLACK = 0.02;

export interface JournalEntry {
  /** The user, or with none, a digest of the write's credentials. */
  owner: string;
  /** When the server's answer came. */
  at: number;
  /** Whether the page had a receipt, and not that answer. */
  waited: boolean;
  etag?: string;
  changes: RecordChange[];
}

const padded = (number: number): string => `${Math.min(Math.max(0, number), 1e15 - 1)}`.padStart(15, '0');

/** The keys, in the store `results`, of the entries up to this time. */
export function journalUntil(time: number): IDBKeyRange {
  return IDBKeyRange.bound('journal:', `journal:${padded(time)}~`);
}

async function trim({ results }: OutboxTransaction): Promise<void> {
  const newestFirst = (await results.getAllKeys(journalUntil(Infinity))).reverse();
  let characters = 0;
  const firstTooMany = newestFirst.find((key, index) => {
    characters += Number(key.split(':').at(-1));
    return index >= MAX_ENTRIES || characters > MAX_CHARACTERS;
  });
  if (firstTooMany) unawaited(results.delete(IDBKeyRange.bound('journal:', firstTooMany)));
}

/** Returns the function that adds an entry, in the transaction that removes its write. */
export function createJournal(): (tx: OutboxTransaction, write: Write, entry: JournalEntry) => Promise<void> {
  let addedShare = SLACK;

  return async (tx, { seq, user }, entry) => {
    const journal = JSON.stringify(entry);
    unawaited(
      tx.results.put({ id: `journal:${padded(entry.at)}:${padded(seq)}:${journal.length}`, user, journal }),
    );
    addedShare += Math.max(1 / MAX_ENTRIES, journal.length / MAX_CHARACTERS);
    if (addedShare < SLACK) return;
    addedShare = 0;
    await trim(tx);
  };
}
