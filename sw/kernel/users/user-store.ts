import type { DBSchema } from 'idb';
import { HoldfastError } from '../../../src/core/errors.js';
import { createDatabase } from '../../../src/link/database.js';
import { within } from '../../../src/link/deadline.js';
import { scoped } from '../../../src/link/names.js';
import type { Login } from './rules/login.js';

const READ_DEADLINE_MS = 5000;

interface Schema extends DBSchema {
  login: { key: 'current'; value: Login };
}

export interface UserStore {
  read(): Promise<Login>;
  /**
   * Sets the fields that `edit` gives, if any. Every later `read` has them, even if storing fails: no request may go
   * out as the earlier user.
   */
  change(edit: (login: Login) => Login | undefined, durability?: IDBTransactionDurability): Promise<void>;
  /** Waits until `waitMsFor` gives no more time to wait. It is asked again after each change. */
  waitOut(waitMsFor: (login: Login) => number): Promise<Login>;
  erase(): Promise<void>;
}

function fail(cause: unknown): never {
  throw new HoldfastError(
    'storage',
    'The signed-in user cannot be read or stored.',
    'Check that the browser lets this site store data.',
    cause,
  );
}

/** Who is signed in: read from storage once for each start of the worker. */
export function createUserStore(scope: string): UserStore {
  let known: Promise<Login> | undefined;
  let unsaved = 0;
  let erased = false;
  const waiters = new Set<() => void>();
  const database = createDatabase<Schema>({
    name: scoped(scope, 'user'),
    version: 1,
    upgrade: (db) => db.createObjectStore('login'),
    closed() {
      if (!unsaved) known = undefined;
    },
  });

  /** Every request waits for this, and another connection may hold the store for as long as it likes. */
  function readStored(): Promise<Login> {
    const reading = database.use(async (db) => (await db.get('login', 'current')) ?? {});
    return within(READ_DEADLINE_MS, reading, () => {
      throw new Error('The database does not answer.');
    });
  }

  function read(): Promise<Login> {
    // Opening the database after an uninstall would create it again.
    if (erased) return Promise.resolve({});
    known ??= readStored().catch((error) => {
      known = undefined;
      return fail(error);
    });
    return known;
  }

  async function save(login: Login, durability: IDBTransactionDurability): Promise<void> {
    unsaved++;
    await database
      .use(async (db) => {
        const transaction = db.transaction('login', 'readwrite', { durability });
        await Promise.all([transaction.store.put(login, 'current'), transaction.done]);
      })
      .catch(fail)
      .finally(() => unsaved--);
  }

  return {
    read,
    async change(edit, durability = 'relaxed') {
      // A request that ends after an uninstall must not bring the database back.
      if (erased) return;
      let changes: Login | undefined;
      known = read().then((login) => {
        changes = edit(login);
        return changes ? { ...login, ...changes } : login;
      });
      const login = await known;
      if (!changes) return;
      for (const wake of waiters) wake();
      waiters.clear();
      await save(login, durability);
    },
    async waitOut(waitMsFor) {
      for (;;) {
        const login = await read();
        const waitMs = waitMsFor(login);
        if (waitMs <= 0) return login;
        await within(waitMs, new Promise<void>((wake) => waiters.add(wake)), () => {});
      }
    },
    erase() {
      erased = true;
      return database.erase();
    },
  };
}
