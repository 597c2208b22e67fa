import { type DBSchema, deleteDB, type IDBPDatabase, type OpenDBCallbacks, openDB } from 'idb';
import { HoldfastError } from '../core/errors.js';
import { within } from './deadline.js';

const OPEN_DEADLINE_MS = 3000;

export interface DatabaseOptions<Schema extends DBSchema> {
  name: string;
  version: number;
  upgrade: NonNullable<OpenDBCallbacks<Schema>['upgrade']>;
  /** The connection is gone, and perhaps the data: forget whatever memory knew of it. */
  closed?: () => void;
}

export interface Database<Schema extends DBSchema> {
  /** Runs `work`, and once more on a new connection if the browser had closed the old one. */
  use<T>(work: (db: IDBPDatabase<Schema>) => Promise<T>): Promise<T>;
  erase(): Promise<void>;
}

/** A connection that opens on first use, never hangs, and gets out of the way of an upgrade or a deletion. */
export function createDatabase<Schema extends DBSchema>({
  name,
  version,
  upgrade,
  closed,
}: DatabaseOptions<Schema>): Database<Schema> {
  let connection: Promise<IDBPDatabase<Schema>> | undefined;

  function stuck(): never {
    throw new HoldfastError(
      'storage',
      `The database ${name} does not answer.`,
      'Close older tabs of this app.',
    );
  }

  function drop(which: typeof connection): void {
    if (connection !== which) return;
    connection = undefined;
    which?.then((db) => db.close()).catch(() => {});
    closed?.();
  }

  function open(): Promise<IDBPDatabase<Schema>> {
    const lost = (): void => drop(mine);
    const opening = openDB<Schema>(name, version, { upgrade, blocking: lost, terminated: lost });
    // Once an open is overdue, callers get its rejection at once, until the browser does finish it.
    const mine = within(OPEN_DEADLINE_MS, opening, () => {
      opening.then((db) => db.close()).then(lost, lost);
      return stuck();
    });
    opening.catch(lost);
    return mine;
  }

  async function attempt<T>(work: (db: IDBPDatabase<Schema>) => Promise<T>, mayRepeat: boolean): Promise<T> {
    connection ??= open();
    const used = connection;
    const db = await used;
    try {
      return await work(db);
    } catch (error) {
      // Safari reports a lost connection as UnknownError: https://bugs.webkit.org/show_bug.cgi?id=197050
      if (!/^(InvalidState|Unknown)Error$/.test((error as Error | undefined)?.name ?? '')) throw error;
      drop(used);
      if (mayRepeat) return attempt(work, false);
      throw error;
    }
  }

  return {
    use: (work) => attempt(work, true),
    erase() {
      drop(connection);
      return within(OPEN_DEADLINE_MS, deleteDB(name), stuck);
    },
  };
}
