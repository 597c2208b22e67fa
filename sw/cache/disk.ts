import type { DBSchema, IDBPDatabase } from 'idb';
import { type Entry, isSummary, type Summary, summaryOf } from '../../src/core/cache/entry.js';
import { createDatabase } from '../../src/link/database.js';
import { within } from '../../src/link/deadline.js';
import { scoped } from '../../src/link/names.js';

const DEADLINE_MS = 5000;

/** docs/caching.md describes the format. Whatever is read may be corrupt, so it is `unknown`. */
interface Schema extends DBSchema {
  entries: { key: string; value: unknown };
  summaries: { key: string; value: unknown };
  state: { key: 'policy'; value: unknown };
}

/** Entries to put, and keys to delete, in one transaction. */
export type Changes = Map<string, Entry | undefined>;

export interface Disk {
  /** Every variant under a key prefix, in a single request. */
  read(prefix: string): Promise<unknown[]>;
  /** `orphans` are keys that lack an entry or a sound summary. */
  load(): Promise<{ summaries: Summary[]; orphans: string[]; state: unknown }>;
  write(changes: Changes): Promise<unknown>;
  saveState(state: unknown): Promise<unknown>;
  erase(): Promise<void>;
}

export function createDisk(scope: string, closed: () => void): Disk {
  const database = createDatabase<Schema>({
    name: scoped(scope, 'cache'),
    version: 1,
    upgrade(db) {
      for (const name of ['entries', 'summaries', 'state'] as const) db.createObjectStore(name);
    },
    closed,
  });

  let erased = false;

  async function use<T>(work: (db: IDBPDatabase<Schema>) => Promise<T>): Promise<T> {
    // Work that was under way at an uninstall must not create the database again.
    if (erased) throw new Error('Holdfast has been uninstalled');
    return database.use(work).catch((error) => {
      // Another release's format, as after a rollback. A cache can always be rebuilt.
      if (/^(Version|NotFound)Error/.test(error)) database.erase().catch(() => {});
      throw error;
    });
  }

  return {
    read: (prefix) =>
      inTime(use((db) => db.transaction('entries').store.getAll(IDBKeyRange.bound(prefix, `${prefix}~`)))),
    load: () =>
      use(async (db) => {
        const tx = db.transaction(['entries', 'summaries', 'state']);
        const [records, listed, stored, state] = await Promise.all([
          tx.objectStore('summaries').getAll(),
          tx.objectStore('summaries').getAllKeys(),
          tx.objectStore('entries').getAllKeys(),
          tx.objectStore('state').get('policy'),
          tx.done,
        ]);
        const unclaimed = new Set(stored);
        const orphans: string[] = [];
        const summaries: Summary[] = [];
        listed.forEach((key, index) => {
          const record = records[index];
          if (unclaimed.delete(key) && isSummary(record) && record.key === key) summaries.push(record);
          else orphans.push(key);
        });
        return { summaries, orphans: [...orphans, ...unclaimed], state };
      }),
    write: (changes) =>
      use((db) => {
        const tx = db.transaction(['entries', 'summaries'], 'readwrite', { durability: 'relaxed' });
        const entries = tx.objectStore('entries');
        const summaries = tx.objectStore('summaries');
        const requests = [...changes].flatMap<unknown>(([key, entry]) =>
          entry
            ? [entries.put(entry, key), summaries.put(summaryOf(entry), key)]
            : [entries.delete(key), summaries.delete(key)],
        );
        // When a transaction fails, its requests only say that they were aborted; `done` has the cause.
        Promise.allSettled(requests);
        return tx.done;
      }),
    saveState: (state) => use((db) => db.put('state', state, 'policy')),
    erase() {
      erased = true;
      return database.erase();
    },
  };
}

/** For storage work that a request waits for: another connection's transaction can hold ours for ever. */
export function inTime<T>(work: Promise<T>): Promise<T> {
  return within(DEADLINE_MS, work, () => {
    throw new Error('IndexedDB does not answer');
  });
}
