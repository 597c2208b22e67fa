import { advanceClock, type SteadyClock } from '../core/limits/steady-clock.js';

/** One value of the ledger, with the clock that its times are on. */
export interface Account<T = unknown> {
  value: T;
  clock: SteadyClock;
  /** Every change goes through the store, so that all processes see one value. */
  shared: boolean;
  /** Identifies the stored version that this was read from: the writing process and its count of writes. */
  revision?: string;
}

/** Where a changed value goes: to `memory` only, to the store this `once`, or to the store and `shared` from now on. */
export type Persistence = 'memory' | 'once' | 'shared';

/**
 * The storage that the ledgers of the worker and the tabs have in common. No method rejects or hangs: if storage
 * fails, each ledger goes on with the values in its memory.
 */
export interface LedgerStore {
  /** Calls `change` with the stored account, if there is one, and stores its result, in one transaction. */
  transact(key: string, change: (stored: Account | undefined) => Account): Promise<void>;
  keys(): Promise<string[]>;
  /** Calls `listener` with the key of each account that another process has written. */
  listen(listener: (key: string) => void): void;
  /** Holds a lock until the result is called, or this process dies. */
  lock(name: string): () => void;
  /** Settles once nobody holds that lock. */
  unlocked(name: string): Promise<unknown>;
}

/** Small values, such as a budget's state, that every process changes in turn. */
export interface Ledger {
  store: LedgerStore | undefined;
  /** Calls `change` exactly once, with the value to change in place and the time on the account's steady clock. */
  update<T>(key: string, fresh: () => T, change: (value: T, now: number) => Persistence): Promise<void>;
  /** The keys that start with `prefix`, without it. */
  keys(prefix: string): Promise<string[]>;
}

const MAX_ACCOUNTS = 2000;

/** With no store, the ledger is this process's alone. */
export function createLedger(store?: LedgerStore): Ledger {
  const process = String(Math.random());
  const accounts = new Map<string, Account>();
  let writes = 0;
  store?.listen((key) => {
    const account = accounts.get(key);
    if (account) account.shared = true;
  });

  return {
    store,
    async update<T>(key: string, fresh: () => T, change: (value: T, now: number) => Persistence) {
      let persistence: Persistence | undefined;
      /** Runs `change` the first time that it is called, and gives the changed account every time. */
      function apply(): Account {
        const last = accounts.get(key) as Account<T> | undefined;
        if (persistence && last) return last;
        const value = last?.value ?? fresh();
        const clock = advanceClock(last?.clock, { process, wall: Date.now(), monotonic: performance.now() });
        persistence = change(value, clock.now);
        const account = { ...last, value, clock, shared: persistence === 'shared' };
        accounts.delete(key);
        accounts.set(key, account);
        if (accounts.size > MAX_ACCOUNTS) accounts.delete(accounts.keys().next().value as string);
        return account;
      }

      if (accounts.get(key)?.shared === false) apply();
      if (persistence === 'memory') return;
      await store?.transact(key, (stored) => {
        const known = accounts.get(key);
        // Memory is ahead of the store unless someone else has written since we read it.
        const isNewer =
          stored && stored.revision !== known?.revision && !(known && stored.revision?.startsWith(process));
        if (isNewer && (!persistence || stored.shared)) accounts.set(key, stored);
        return { ...apply(), revision: `${process}/${writes++}` };
      });
      // Without a working store, the transaction has not run the change.
      apply();
    },
    async keys(prefix) {
      const all = new Set([...accounts.keys(), ...((await store?.keys()) ?? [])]);
      return [...all].filter((key) => key.startsWith(prefix)).map((key) => key.slice(prefix.length));
    },
  };
}
