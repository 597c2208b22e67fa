import type { DBSchema, IDBPDatabase } from 'idb';
import type { CacheEvents } from '../../../src/link/api/cache.js';
import { createDatabase } from '../../../src/link/database.js';
import { within } from '../../../src/link/deadline.js';
import { scoped } from '../../../src/link/names.js';
import { type Entry, isSummary, type Summary, summaryOf } from '../rules/entry.js';
import { batched } from './batched.js';

const DEADLINE_MS = 5000;
/** From this size a body is stored as a Blob, which the browser hands to the page without the worker reading it. */
export const BLOB_FROM_BYTES = 60_000;

/** docs/reference/stored-formats.md has the format. What is read may be corrupt, so it is `unknown`. */
interface Schema extends DBSchema {
  entries: { key: string; value: unknown };
  summaries: { key: string; value: unknown };
  state: { key: 'policy'; value: unknown };
}

/** Entries to put, and keys to delete, in one transaction. */
export type Changes = Map<string, Entry | undefined>;

/** Emits `cache-error`. Without a reason, the error gives it. */
export type ReportFault = (error: unknown, reason?: CacheEvents['cache-error']['reason']) => void;

export interface Disk {
  open(): Promise<void>;
  /** Gives the list of every variant under a key prefix, and after it, if asked for, that of their summaries. */
  read(prefix: string, withSummaries: boolean): Promise<unknown[][]>;
  /** `orphans` are keys that lack an entry or a sound summary. */
  load(): Promise<{ summaries: Summary[]; orphans: string[]; state: unknown }>;
  /** `marked` are summaries that have changed without their entries. */
  write(changes: Changes, marked?: Summary[]): Promise<unknown>;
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

  // A transaction costs more than a request, so the reads of a burst share one.
  const readAll = batched((reads: [prefix: string, withSummaries: boolean][]) =>
    use(async (db) => {
      const withSummaries = reads.some(([, wanted]) => wanted);
      const names = withSummaries ? (['entries', 'summaries'] as const) : (['entries'] as const);
      const tx = db.transaction(names);
      const under = (prefix: string) =>
        Promise.all(
          names.map((name) => tx.objectStore(name).getAll(IDBKeyRange.bound(prefix, `${prefix}~`))),
        );
      const requests = new Map([...new Map(reads).keys()].map((prefix) => [prefix, under(prefix)]));
      // A lost connection fails them all, here where `use` can open another.
      await Promise.any(requests.values()).catch(({ errors }) => Promise.reject(errors[0]));
      return requests;
    }),
  );

  let takesBlobs = true;

  async function write(changes: Changes, marked: Summary[] = []): Promise<unknown> {
    let triedBlob = false;
    const recordOf = (entry: Entry): Entry => {
      if (!takesBlobs || entry.bytes < BLOB_FROM_BYTES) return entry;
      triedBlob = true;
      return { ...entry, body: new Blob([entry.body]) };
    };
    try {
      return await use((db) => {
        const tx = db.transaction(['entries', 'summaries'], 'readwrite', { durability: 'relaxed' });
        const entries = tx.objectStore('entries');
        const summaries = tx.objectStore('summaries');
        const marks = marked.map((summary) => summaries.put(summary, summary.key));
        const requests = [...changes].flatMap<unknown>(([key, entry]) =>
          entry
            ? [entries.put(recordOf(entry), key), summaries.put(summaryOf(entry), key)]
            : [entries.delete(key), summaries.delete(key)],
        );
        // When a transaction fails, its requests only say that they were aborted; `done` has the cause.
        Promise.allSettled([...marks, ...requests]);
        return tx.done;
      });
    } catch (error) {
      if (!triedBlob || isFull(error)) throw error;
      // WebKit refuses Blobs in a private window.
      takesBlobs = false;
      return write(changes, marked);
    }
  }

  return {
    open: () => use(async () => {}),
    read: async (prefix, withSummaries) => (await readAll([prefix, withSummaries])).get(prefix) ?? [],
    write,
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

export function isFull(error: unknown): boolean {
  return (error as Error | undefined)?.name === 'QuotaExceededError';
}
