import { type Entry, type Summary, summaryOf } from '../../src/core/cache/entry.js';
import type { Selector } from '../../src/core/cache/invalidations.js';
import { Inventory } from '../../src/core/cache/inventory.js';
import { Shelf } from '../../src/core/cache/shelf.js';
import { WTinyLfu } from '../../src/core/tinylfu/w-tinylfu.js';
import type { CacheEvents, RemovalReason } from '../../src/link/api/cache.js';
import type { Runtime } from '../runtime.js';
import { type Changes, createDisk, type Disk } from './disk.js';

type Counts = Record<'hits' | 'misses' | 'evictions', number>;

const MAX_BACKLOG = 10_000;

/**
 * Does the cache's bookkeeping, in batches and off the response path. Requests leave their changes in the
 * public fields, which readers consult until the changes are on disk; `commit` takes them from there.
 */
export class Keeper {
  readonly memory: Shelf;
  readonly disk: Disk;
  /** Entries that are not on disk yet. */
  readonly arriving: Shelf;
  /** Removals that are not on disk yet. */
  readonly bans = new Map<Selector, RemovalReason>();
  readonly counts: Counts = { hits: 0, misses: 0, evictions: 0 };

  readonly #runtime: Runtime;
  #accessed: string[] = [];
  #policy?: WTinyLfu;
  /** Unset until it is needed, and whenever it may differ from the disk. */
  #inventory?: Inventory;
  #changes: Changes = new Map();
  #removed = new Map<RemovalReason, string[]>();
  #bytesToFree = 0;
  #last: Promise<unknown> = Promise.resolve();
  #next?: Promise<Inventory>;
  #saving?: Promise<unknown>;

  constructor(runtime: Runtime) {
    const { maxBytes, memoryBytes } = runtime.config.cache;
    this.#runtime = runtime;
    this.memory = new Shelf(Math.min(maxBytes, memoryBytes));
    this.arriving = new Shelf(Infinity);
    this.disk = createDisk(runtime.scope, () => {
      this.#inventory = undefined;
      this.memory.drop(() => true);
      this.fault('closed');
    });
  }

  fault(reason: CacheEvents['cache-error']['reason'], cause?: unknown): void {
    this.#runtime.bus.emit('cache-error', { reason, cause: cause?.toString() });
  }

  access(key: string): void {
    if (this.#accessed.length < MAX_BACKLOG) this.#accessed.push(key);
  }

  /** Hides entries at once, and has the next commit delete them. */
  ban(selects: Selector, reason: RemovalReason): void {
    this.memory.drop(selects);
    this.arriving.drop(selects);
    // While storage is down bans pile up. One that covers everything stands for them all.
    if (this.bans.size > MAX_BACKLOG / 10) {
      this.bans.clear();
      this.bans.set(() => true, 'fault');
    }
    this.bans.set(selects, reason);
  }

  /** Writes all that has changed. Calls made during a commit share the next one. */
  commit(bytesToFree = 0): Promise<Inventory> {
    this.#bytesToFree += bytesToFree;
    if (!this.#next) {
      this.#next = this.#last.then(() => this.#commit());
      this.#last = this.#next.catch(() => {});
    }
    return this.#next;
  }

  /** Saves the policy a little later, with whatever else happens until then. A larger one waits longer. */
  saveSoon(): void {
    if (this.#saving) return;
    this.#saving = new Promise((resolve) => setTimeout(resolve, 500 + (this.#policy?.size ?? 0) / 4))
      .then(() => {
        this.#saving = undefined;
        return this.commit();
      })
      .then(
        ({ policy }) => this.disk.saveState({ ...this.counts, policy: policy.snapshot() }),
        () => {},
      )
      .catch((error) => this.#failed(error));
    this.#runtime.waitUntil(this.#saving);
  }

  async #load(): Promise<Inventory> {
    const { config, now } = this.#runtime;
    const { summaries, orphans, state } = await this.disk.load();
    if (orphans.length) this.fault('corrupt');
    for (const key of orphans) this.#changes.set(key, undefined);
    try {
      if (state !== undefined && !this.#policy) {
        const saved = state as Counts & { policy: unknown };
        this.#policy = WTinyLfu.restore(saved.policy);
        for (const name of ['hits', 'misses', 'evictions'] as const) this.counts[name] += +saved[name] || 0;
      }
    } catch (error) {
      this.fault('corrupt', error);
    }
    this.#policy ??= new WTinyLfu({ capacity: config.cache.maxBytes });
    const inventory = new Inventory(config.cache.maxBytes, this.#policy, (entry, reason) => {
      this.counts.evictions++;
      this.#remove(entry, reason);
    });
    inventory.reconcile(summaries, now());
    return inventory;
  }

  #remove({ key, url }: Summary, reason: RemovalReason): void {
    this.#changes.set(key, undefined);
    this.memory.delete(key);
    const urls = this.#removed.get(reason) ?? [];
    this.#removed.set(reason, urls);
    if (reason !== 'sign-out') urls.push(url);
  }

  #failed(error: unknown): boolean {
    const full = (error as Error | undefined)?.name === 'QuotaExceededError';
    this.fault(full ? 'quota' : 'unavailable', error);
    return full;
  }

  async #commit(): Promise<Inventory> {
    const { bus, now } = this.#runtime;
    let entries: Entry[] = [];
    try {
      let inventory: Inventory;
      try {
        inventory = this.#inventory ??= await this.#load();
      } finally {
        this.#next = undefined;
        entries = this.arriving.all();
      }
      const bans = [...this.bans];
      for (const key of this.#accessed.splice(0)) inventory.policy.access(key);
      for (const [selects, reason] of bans) {
        for (const entry of inventory.take(selects)) this.#remove(entry, reason);
      }
      if (this.#bytesToFree) inventory.shrink(inventory.policy.weight - this.#bytesToFree, now());
      this.#bytesToFree = 0;
      for (const entry of entries) {
        this.#changes.set(entry.key, entry);
        inventory.add(summaryOf(entry), now());
      }
      if (this.#changes.size) await this.disk.write(this.#changes);
      for (const [selects] of bans) this.bans.delete(selects);
      for (const [reason, urls] of this.#removed) bus.emit('cache-remove', { reason, urls });
      return inventory;
    } catch (error) {
      this.#inventory = undefined;
      const full = this.#failed(error);
      if (entries.length) {
        // The copies that these were to replace are out of date.
        const keys = new Set(entries.map(({ key }) => key));
        this.ban(({ key }) => keys.has(key), 'fault');
        const bytes = entries.reduce((sum, entry) => sum + entry.bytes, 0);
        if (full) this.commit(bytes + (this.#policy?.weight ?? 0) / 10);
      }
      throw error;
    } finally {
      for (const entry of entries) this.arriving.delete(entry.key, entry);
      this.#changes = new Map();
      this.#removed = new Map();
    }
  }
}
