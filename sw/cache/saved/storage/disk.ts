import type { DBSchema, IDBPDatabase, IDBPTransaction } from 'idb';
import type { ErrorReport } from '../../../../src/core/errors.js';
import type { SaveProgress, SaveResult } from '../../../../src/link/api/saved.js';
import { createDatabase } from '../../../../src/link/database.js';
import { scoped } from '../../../../src/link/names.js';
import type { Job, Step } from '../rules/outcome.js';
import type { Head } from '../rules/set.js';

/** A part of a copy's body. The last has the head, so a copy with a head is whole. */
export interface Piece {
  bytes: ArrayBuffer | Blob;
  head?: Head;
}

/** How a save ended. It is stored for a page that asks only after the worker has been stopped. */
export type Outcome = { endedAt: number } & (
  | { result: SaveResult; progress: SaveProgress }
  | { error: ErrorReport }
);

/** docs/reference/stored-formats.md describes the format. */
interface Schema extends DBSchema {
  sets: { key: string; value: unknown };
  pieces: { key: [copy: string, index: number]; value: Piece };
  jobs: { key: string; value: Job };
  /** What each job has fetched so far. */
  steps: { key: [job: string, batch: string]; value: Step[] };
  outcomes: { key: string; value: Outcome };
}

export const STORES = ['sets', 'pieces', 'jobs', 'steps', 'outcomes'] as const;

export type Transaction = IDBPTransaction<Schema, typeof STORES, 'readwrite'>;

export interface SavedDisk {
  /** False only if nothing has ever been saved. An app that saves nothing gets no database. */
  mayExist(): Promise<boolean>;
  use<T>(work: (db: IDBPDatabase<Schema>) => Promise<T>): Promise<T>;
  /** Runs one transaction. `work` gives its requests, and need not wait for them. */
  write(work: (tx: Transaction) => Promise<unknown>[], durability?: IDBTransactionDurability): Promise<void>;
  erase(): Promise<void>;
}

/** Every key of two parts whose first is `id`. */
export function under(id: string): IDBKeyRange {
  return IDBKeyRange.bound([id], [id, []]);
}

/** The sets have a database of their own, as the cache's is erased whenever it cannot be read. */
export function createSavedDisk(scope: string, closed: () => void): SavedDisk {
  const name = scoped(scope, 'saved');
  const database = createDatabase<Schema>({
    name,
    version: 1,
    upgrade(db) {
      for (const store of STORES) db.createObjectStore(store);
    },
    closed,
  });
  let erased = false;

  const use: SavedDisk['use'] = async (work) => {
    // Work that was under way at an uninstall must not create the database again.
    if (erased) throw new Error('Holdfast has been uninstalled');
    return database.use(work);
  };

  return {
    use,
    async mayExist() {
      const all = await indexedDB.databases?.().catch(() => undefined);
      return all?.some((each) => each.name === name) ?? true;
    },
    write: (work, durability = 'relaxed') =>
      use((db) => {
        const tx = db.transaction(STORES, 'readwrite', { durability });
        // When a transaction fails, its requests only say that they were aborted; `done` has the cause.
        Promise.allSettled(work(tx));
        return tx.done;
      }),
    erase() {
      erased = true;
      return database.erase();
    },
  };
}
