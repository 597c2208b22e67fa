import type { DBSchema, IDBPDatabase } from 'idb';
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
const REST_MS = 5000;
const KEEP_MS = 62 * 864e5;

/**
 * The store that a scope's worker and pages share: IndexedDB for the accounts, BroadcastChannel for news of
 * them, and Web Locks to tell the living from the dead. `undefined` where there is none, as in Node.
 */
export function openLedgerStore(
  scope: string,
  report: (error: unknown) => void,
): BrowserLedgerStore | undefined {
  if (!globalThis.indexedDB || !globalThis.navigator?.locks) return undefined;
  const name = scoped(scope, 'ledger');
  const channel = new BroadcastChannel(name);
  const database = createDatabase<Schema>({
    name,
    version: 1,
    upgrade: (db) => db.createObjectStore('accounts').createIndex('wall', 'clock.wall'),
  });
  let restUntil = 0;

  async function use<T>(work: (db: IDBPDatabase<Schema>) => Promise<T>): Promise<T | undefined> {
    if (performance.now() < restUntil) return undefined;
    const rest = (): undefined => {
      restUntil = Math.max(restUntil, performance.now() + REST_MS);
    };
    const working = database.use(work).then(
      (result) => {
        // It was only slow.
        if (restUntil < Infinity) restUntil = 0;
        return result;
      },
      (error) => {
        report(error);
        return rest();
      },
    );
    return within(DEADLINE_MS, working, rest);
  }

  return {
    transact: (key, change) =>
      use(async (db) => {
        const { store, done } = db.transaction('accounts', 'readwrite', { durability: 'relaxed' });
        const write = async (): Promise<boolean> => {
          const stored = await store.get(key);
          const before = JSON.stringify(stored?.value);
          const account = change(stored);
          await store.put(account, key);
          // Only news is announced, or two processes that both wait would wake each other for ever.
          return account.shared && JSON.stringify(account.value) !== before;
        };
        const [isNews] = await Promise.all([write(), done]);
        if (isNews) channel.postMessage(key);
      }),
    keys: async () => (await use((db) => db.getAllKeys('accounts'))) ?? [],
    listen: (listener) => channel.addEventListener('message', ({ data }) => listener(data)),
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
      use(async (db) => {
        const idle = await db.getAllKeysFromIndex(
          'accounts',
          'wall',
          IDBKeyRange.upperBound(Date.now() - KEEP_MS),
        );
        await Promise.all(idle.map((key) => db.delete('accounts', key)));
      }),
    erase() {
      // A request that ends after this must not bring the database back.
      restUntil = Infinity;
      return database.erase();
    },
  };
}
