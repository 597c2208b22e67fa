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

function stuck(name: string): never {
  throw new HoldfastError(
    'storage',
    `The database ${name} does not answer.`,
    'Close older tabs of this app.',
  );
}

/** A connection that opens on first use, never hangs, and gets out of the way of an upgrade or a deletion. */
export function createDatabase<Schema extends DBSchema>({
  name,
  version,
  upgrade,
  closed,
}: DatabaseOptions<Schema>): Database<Schema> {
  let connection: Promise<IDBPDatabase<Schema>> | undefined;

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
      return stuck(name);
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
      return within(OPEN_DEADLINE_MS, deleteDB(name), () => stuck(name));
    },
  };
}

/** Opens a database at whatever version it has. Gives `undefined` if there is none, and leaves no empty one behind. */
export function openExisting(name: string): Promise<IDBPDatabase | undefined> {
  let isMissing = false;
  const opening = openDB(name, undefined, {
    upgrade(_db, _from, _to, transaction) {
      isMissing = true;
      transaction.done.catch(() => {});
      transaction.abort();
    },
  }).catch((error) => (isMissing ? undefined : Promise.reject(error)));
  return within(OPEN_DEADLINE_MS, opening, () => {
    opening.then((db) => db?.close()).catch(() => {});
    return stuck(name);
  });
}
