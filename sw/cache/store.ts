import type { RemovalReason } from '../../src/link/api/cache.js';
import { batched } from './batched.js';
import { Books } from './books.js';
import { type Changes, createDisk, type Disk, type Fault, inTime, isFull } from './disk.js';
import type { CacheRuntime } from './options.js';
import { type Entry, summaryOf } from './rules/entry.js';
import { Invalidations, type Selector } from './rules/invalidations.js';
import type { Inventory } from './rules/inventory.js';
import { Shelf } from './rules/shelf.js';

const MAX_BANS = 1000;

/**
 * The stored responses. A change takes effect at once, in `arriving` or `bans`, which lookups consult; commits
 * carry it to the disk in batches, off the response path.
 */
export class Store {
  readonly memory: Shelf;
  readonly disk: Disk;
  readonly books: Books;
  /** Entries that are not on disk yet. */
  readonly arriving = new Shelf(Infinity);
  /** Removals that are not on disk yet. */
  readonly bans = new Map<Selector, RemovalReason>();
  readonly log = new Invalidations();
  /** How many invalidations there have been. */
  generation = 0;
  #saveIsDue = false;

  readonly fault: Fault = (error, reason = isFull(error) ? 'quota' : 'unavailable') =>
    this.runtime.bus.emit('cache-error', { reason, cause: error?.toString() });

  /** Writes all that has changed, and evicts this many bytes besides. */
  readonly commit = batched((bytes: number[]) => this.#commit(bytes.reduce((sum, more) => sum + more)));

  constructor(readonly runtime: CacheRuntime) {
    const { maxBytes, memoryBytes } = runtime.config.cache;
    this.memory = new Shelf(Math.min(maxBytes, memoryBytes));
    this.disk = createDisk(runtime.scope, () => {
      this.books.doubt();
      this.memory.drop(() => true);
      this.fault(undefined, 'closed');
    });
    this.books = new Books(runtime, this.disk, this.fault);
  }

  /** Commits, for a caller that goes on whatever storage does. A failure has had its event. */
  settle(bytesToFree = 0): Promise<Inventory | undefined> {
    return inTime(this.commit(bytesToFree)).catch(() => undefined);
  }

  async put(entry: Entry): Promise<void> {
    const { key, sentAt } = entry;
    this.log.record((other) => other.key === key && other.sentAt < sentAt);
    // A disk that cannot keep up must not fill the memory instead.
    if (this.arriving.bytes > this.runtime.config.cache.maxBytes + 16e6)
      this.ban((other) => other.key === key, 'fault');
    else for (const shelf of [this.memory, this.arriving]) shelf.add({ ...entry });
    await this.settle();
  }

  /** Removes these very copies, and none that has replaced them since. */
  async discard(copies: Entry[]): Promise<void> {
    if (!copies.length) return;
    this.ban(
      ({ key, sentAt }) => copies.some((copy) => copy.key === key && copy.sentAt === sentAt),
      'superseded',
    );
    await this.settle();
  }

  /** Hides entries at once, and has the next commit delete them. */
  ban(selects: Selector, reason: RemovalReason): void {
    this.memory.drop(selects);
    this.arriving.drop(selects);
    // While storage is down bans pile up. One that covers everything stands for them all.
    if (this.bans.size > MAX_BANS) {
      this.bans.clear();
      this.bans.set(() => true, 'fault');
    }
    this.bans.set(selects, reason);
  }

  /** Bans entries, and keeps responses in flight from bringing them back. */
  invalidate(selects: Selector, reason: RemovalReason): void {
    this.generation++;
    this.log.record(selects);
    this.ban(selects, reason);
  }

  /** The saved policy names URLs too, so it is replaced at once. */
  forgetUser(): Promise<void> {
    this.invalidate(({ shared }) => !shared, 'sign-out');
    return this.save();
  }

  async save(): Promise<void> {
    const inventory = await this.settle();
    if (inventory) await this.books.save(inventory);
  }

  /** Saves the policy a little later, with whatever else happens until then. A larger one waits longer. */
  saveSoon(): void {
    if (this.#saveIsDue) return;
    this.#saveIsDue = true;
    const saving = new Promise((resolve) => setTimeout(resolve, 500 + this.books.size / 4)).then(() => {
      this.#saveIsDue = false;
      return this.save();
    });
    this.runtime.waitUntil(saving);
  }

  async #commit(bytesToFree: number): Promise<Inventory> {
    const { bus, now } = this.runtime;
    const entries = this.arriving.all();
    const bans = [...this.bans];
    let inventory: Inventory | undefined;
    try {
      inventory = await this.books.open();
      for (const [selects, reason] of bans) inventory.remove(selects, reason);
      if (bytesToFree) inventory.shrink(inventory.policy.weight - bytesToFree, now());
      for (const entry of entries) inventory.add(summaryOf(entry), now());

      const changes: Changes = new Map();
      const urls = new Map<RemovalReason, string[]>();
      for (const [{ key, url }, reason] of inventory.removed.splice(0)) {
        changes.set(key, undefined);
        if (!inventory.entries.has(key)) this.memory.delete(key);
        if (reason === 'size' || reason === 'expired') this.books.counts.evictions++;
        if (!urls.has(reason)) urls.set(reason, []);
        if (reason !== 'sign-out') urls.get(reason)?.push(url);
      }
      for (const entry of entries) if (inventory.entries.has(entry.key)) changes.set(entry.key, entry);
      if (changes.size) await this.disk.write(changes);

      for (const [selects] of bans) this.bans.delete(selects);
      for (const [reason, list] of urls) bus.emit('cache-remove', { reason, urls: list });
      return inventory;
    } catch (error) {
      this.books.doubt();
      this.fault(error);
      if (entries.length) {
        // The copies that these were to replace are out of date.
        const keys = new Set(entries.map(({ key }) => key));
        this.ban(({ key }) => keys.has(key), 'fault');
        // Freeing a tenth more than is needed keeps the next few writes from failing too.
        const spareBytes = (inventory?.policy.weight ?? 0) / 10;
        if (isFull(error)) this.settle(entries.reduce((sum, { bytes }) => sum + bytes, spareBytes));
      }
      throw error;
    } finally {
      for (const entry of entries) this.arriving.delete(entry.key, entry);
    }
  }
}
