import type { DBSchema } from 'idb';
import { HoldfastError } from '../../../src/core/errors.js';
import { createDatabase } from '../../../src/link/database.js';
import { within } from '../../../src/link/deadline.js';
import { scoped } from '../../../src/link/names.js';
import type { User } from '../../../src/stages/credentials.js';

const READ_DEADLINE_MS = 5000;

export interface Login {
  user?: User;
  /** Pages name the user as they load (`data-user`), so a new page may be about to name another. */
  namedByPages?: boolean;
}

interface Schema extends DBSchema {
  login: { key: 'current'; value: Login };
}

export interface UserStore {
  read(): Promise<Login>;
  write(login: Login): Promise<void>;
  erase(): Promise<void>;
}

/** Who is signed in: read from storage once for each start of the worker. */
export function createUserStore(scope: string): UserStore {
  let known: Promise<Login> | undefined;
  const database = createDatabase<Schema>({
    name: scoped(scope, 'user'),
    version: 1,
    upgrade: (db) => db.createObjectStore('login'),
    closed() {
      known = undefined;
    },
  });

  function fail(cause: unknown): never {
    throw new HoldfastError(
      'storage',
      'The signed-in user cannot be read or stored.',
      'Check that the browser lets this site store data.',
      cause,
    );
  }

  /** Every request waits for this, and another connection may hold the store for as long as it likes. */
  function readStored(): Promise<Login> {
    const reading = database.use(async (db) => (await db.get('login', 'current')) ?? {});
    return within(READ_DEADLINE_MS, reading, () => {
      throw new Error('The database does not answer.');
    });
  }

  return {
    read() {
      known ??= readStored().catch((error) => {
        known = undefined;
        return fail(error);
      });
      return known;
    },
    async write(login) {
      // Memory first: from this moment no request goes out as the earlier user, even if storing fails.
      const written = Promise.resolve(login);
      known = written;
      await database
        .use(async (db) => {
          const transaction = db.transaction('login', 'readwrite', { durability: 'strict' });
          await Promise.all([transaction.store.put(login, 'current'), transaction.done]);
        })
        .catch(fail)
        .finally(() => {
          known = written;
        });
    },
    erase: database.erase,
  };
}
