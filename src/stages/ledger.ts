import { type SteadyClock, tick } from '../core/limits/steady-clock.js';

export interface Account<T = unknown> {
  value: T;
  clock: SteadyClock;
  /** Every change goes through the store, so that all processes see one value. */
  shared: boolean;
  /** Names the write that it was read from. */
  revision?: string;
}

/** What a change asks for: to stay in `memory`, to be written this once, or to be `shared` from now on. */
export type Keep = 'memory' | 'once' | 'shared';

/** Where ledgers meet. No method rejects or hangs: without storage, memory goes on alone. */
export interface LedgerStore {
  /** Calls `change` with the stored account, if there is one, and stores its result, in one transaction. */
  transact(key: string, change: (stored: Account | undefined) => Account): Promise<void>;
  keys(): Promise<string[]>;
  /** Hears of each account that another process has written. */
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
  update<T>(key: string, fresh: () => T, change: (value: T, now: number) => Keep): Promise<void>;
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
    async update<T>(key: string, fresh: () => T, change: (value: T, now: number) => Keep) {
      let keep: Keep | undefined;
      function apply(): Account {
        const last = accounts.get(key) as Account<T> | undefined;
        if (keep && last) return last;
        const value = last?.value ?? fresh();
        const clock = tick(last?.clock, { process, wall: Date.now(), monotonic: performance.now() });
        keep = change(value, clock.now);
        const account = { ...last, value, clock, shared: keep === 'shared' };
        accounts.delete(key);
        accounts.set(key, account);
        if (accounts.size > MAX_ACCOUNTS) accounts.delete(accounts.keys().next().value as string);
        return account;
      }

      if (accounts.get(key)?.shared === false) apply();
      if (keep === 'memory') return;
      await store?.transact(key, (stored) => {
        const known = accounts.get(key);
        // Memory is ahead of the store unless someone else has written since we read it.
        const isNews =
          stored && stored.revision !== known?.revision && !(known && stored.revision?.startsWith(process));
        if (isNews && (!keep || stored.shared)) accounts.set(key, stored);
        return { ...apply(), revision: `${process}/${writes++}` };
      });
      apply();
    },
    async keys(prefix) {
      const all = new Set([...accounts.keys(), ...((await store?.keys()) ?? [])]);
      return [...all].filter((key) => key.startsWith(prefix)).map((key) => key.slice(prefix.length));
    },
  };
}
