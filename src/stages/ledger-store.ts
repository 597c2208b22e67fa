import type { DBSchema, IDBPDatabase } from 'idb';
import { openChannel } from '../link/channel.js';
import { createDatabase } from '../link/database.js';
import { within } from '../link/deadline.js';
import { scoped } from '../link/names.js';
import type { Account, LedgerStore } from './ledger.js';

interface Schema extends DBSchema {
  accounts: { key: string; value: Account; indexes: { wall: number } };
}

export interface BrowserLedgerStore extends LedgerStore {
  /** Deletes the accounts that nobody has changed for a long time. */
  sweep(): Promise<unknown>;
  erase(): Promise<void>;
}

const DEADLINE_MS = 1000;
/** After storage has failed, requests do not wait on it again for this long. */
const SKIP_AFTER_FAILURE_MS = 5000;
const KEEP_MS = 62 * 864e5;

/**
 * The store that a scope's worker and pages share: IndexedDB for the accounts, a BroadcastChannel to announce
 * changes, and Web Locks to notice that a process has ended. `undefined` where there is none, as in Node.
 */
export function openLedgerStore(
  scope: string,
  report: (error: unknown) => void,
): BrowserLedgerStore | undefined {
  if (!globalThis.indexedDB || !globalThis.navigator?.locks) return undefined;
  const name = scoped(scope, 'ledger');
  const listeners: ((key: string) => void)[] = [];
  const channel = openChannel<string>(name, (key) => {
    for (const listener of listeners) listener(key);
  });
  const database = createDatabase<Schema>({
    name,
    version: 1,
    upgrade: (db) => db.createObjectStore('accounts').createIndex('wall', 'clock.wall'),
  });
  let skipUntil = 0;

  async function withDatabase<T>(work: (db: IDBPDatabase<Schema>) => Promise<T>): Promise<T | undefined> {
    if (performance.now() < skipUntil) return undefined;
    const skipForAWhile = (): undefined => {
      skipUntil = Math.max(skipUntil, performance.now() + SKIP_AFTER_FAILURE_MS);
    };
    const working = database.use(work).then(
      (result) => {
        // Storage works, even if this missed its deadline, so stop skipping it. Infinity means erased.
        if (skipUntil < Infinity) skipUntil = 0;
        return result;
      },
      (error) => {
        report(error);
        return skipForAWhile();
      },
    );
    return within(DEADLINE_MS, working, skipForAWhile);
  }

  return {
    transact: (key, change) =>
      withDatabase(async (db) => {
        const { store, done } = db.transaction('accounts', 'readwrite', { durability: 'relaxed' });
        const write = async (): Promise<boolean> => {
          const stored = await store.get(key);
          const before = JSON.stringify(stored?.value);
          const account = change(stored);
          await store.put(account, key);
          // Only a changed value is announced, or two processes that both wait would wake each other for ever.
          return account.shared && JSON.stringify(account.value) !== before;
        };
        const [hasChanged] = await Promise.all([write(), done]);
        if (hasChanged) channel.post(key);
      }),
    keys: async () => (await withDatabase((db) => db.getAllKeys('accounts'))) ?? [],
    listen: (listener) => void listeners.push(listener),
    lock(lock) {
      let release = (): void => {};
      const held = new Promise<void>((resolve) => {
        release = resolve;
      });
      navigator.locks.request(name + lock, () => held).catch(() => {});
      return release;
    },
    unlocked: (lock) => navigator.locks.request(name + lock, () => {}).catch(() => {}),
    sweep: () =>
      withDatabase(async (db) => {
        const idle = await db.getAllKeysFromIndex(
          'accounts',
          'wall',
          IDBKeyRange.upperBound(Date.now() - KEEP_MS),
        );
        await Promise.all(idle.map((key) => db.delete('accounts', key)));
      }),
    erase() {
      // A request that ends after this must not bring the database back.
      skipUntil = Infinity;
      return database.erase();
    },
  };
}
