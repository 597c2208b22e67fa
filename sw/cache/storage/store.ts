import type { RemovalReason } from '../../../src/link/api/cache.js';
import type { CacheRuntime } from '../options.js';
import { type Entry, summaryOf } from '../rules/entry.js';
import { Invalidations, type Selector } from '../rules/invalidations.js';
import { type Inventory, urlsByReason } from '../rules/inventory.js';
import { MemoryCache } from '../rules/memory-cache.js';
import { batched } from './batched.js';
import { type Changes, createDisk, type Disk, inTime, isFull, type ReportFault } from './disk.js';
import { PolicyState } from './policy-state.js';
import type { SavedCopies } from './saved-copies.js';

const MAX_PENDING_REMOVALS = 1000;

/**
 * The stored responses. A change takes effect at once, in one of the pending lists, which lookups consult; commits
 * carry it to the disk in batches, off the response path.
 */
export class CacheStore {
  readonly memory: MemoryCache;
  readonly disk: Disk;
  readonly policyState: PolicyState;
  /** Entries that are not on disk yet. */
  readonly pendingPuts = new MemoryCache(Infinity);
  /** Removals that are not on disk yet. */
  readonly pendingRemovals = new Map<Selector, RemovalReason>();
  /** What writes have outdated and when, until that is on disk. */
  readonly pendingMarks = new Map<Selector, number>();
  readonly log = new Invalidations();
  /** Goes up whenever the reads in flight may no longer do for a new one: at a write, an invalidation, a stall's end. */
  generation = 0;
  /** Set in a worker that has saved sets. */
  saved?: SavedCopies;
  #saveIsDue = false;

  readonly reportFault: ReportFault = (error, reason = isFull(error) ? 'quota' : 'unavailable') =>
    this.runtime.bus.emit('cache-error', { reason, cause: error?.toString() });

  /** Writes all that has changed, and evicts this many bytes besides. */
  readonly commit = batched((bytes: number[]) => this.#commit(bytes.reduce((sum, more) => sum + more)));

  constructor(readonly runtime: CacheRuntime) {
    const { maxBytes, memoryBytes } = runtime.config.cache;
    this.memory = new MemoryCache(Math.min(maxBytes, memoryBytes));
    this.disk = createDisk(runtime.scope, () => {
      this.policyState.forgetInventory();
      this.memory.drop(() => true);
      this.reportFault(undefined, 'closed');
    });
    this.policyState = new PolicyState(runtime, this.disk, this.reportFault);
  }

  /** Commits, for a caller that goes on even if storage fails. The commit itself reports a failure, by an event. */
  tryCommit(bytesToFree = 0): Promise<Inventory | undefined> {
    return inTime(this.commit(bytesToFree)).catch(() => undefined);
  }

  async put(entry: Entry): Promise<void> {
    const { key, sentAt } = entry;
    this.log.record((other) => other.key === key && other.sentAt < sentAt);
    this.saved?.renew(entry);
    // A disk that cannot keep up must not fill the memory instead.
    if (this.pendingPuts.bytes > this.runtime.config.cache.maxBytes + 16e6)
      this.remove((other) => other.key === key, 'fault');
    else for (const tier of [this.memory, this.pendingPuts]) tier.add({ ...entry });
    await this.tryCommit();
  }

  /** Removes these very copies, and none that has replaced them since. */
  async discard(copies: Entry[]): Promise<void> {
    if (!copies.length) return;
    this.remove(
      ({ key, sentAt }) => copies.some((copy) => copy.key === key && copy.sentAt === sentAt),
      'superseded',
    );
    await this.tryCommit();
  }

  /** Hides entries at once, and has the next commit delete them. */
  remove(selects: Selector, reason: RemovalReason): void {
    this.memory.drop(selects);
    this.pendingPuts.drop(selects);
    // While storage is down, removals pile up. Past a limit, one that removes everything replaces them.
    if (this.pendingRemovals.size > MAX_PENDING_REMOVALS) {
      this.pendingRemovals.clear();
      this.pendingMarks.clear();
      this.pendingRemovals.set(() => true, 'fault');
    }
    this.pendingRemovals.set(selects, reason);
  }

  /** Removes entries, and keeps responses in flight from bringing them back. */
  invalidate(selects: Selector, reason: RemovalReason): void {
    this.generation++;
    this.log.record(selects);
    this.remove(selects, reason);
    this.saved?.outdate(selects);
  }

  /** Turns entries stale, and keeps responses in flight from passing for current. */
  outdate(selects: Selector): void {
    const at = this.runtime.now();
    this.generation++;
    this.log.record(selects);
    for (const entry of [...this.memory.all(), ...this.pendingPuts.all()])
      if (selects(entry)) entry.outdatedAt ??= at;
    this.pendingMarks.set(selects, at);
    this.saved?.outdate(selects);
  }

  /** The saved policy names URLs too, so it is replaced at once. */
  async forgetUser(): Promise<void> {
    this.invalidate(({ shared }) => !shared, 'sign-out');
    await Promise.all([this.save(), this.saved?.forgetUser()]);
  }

  async save(): Promise<void> {
    const inventory = await this.tryCommit();
    if (inventory) await this.policyState.save(inventory);
  }

  /** Saves the policy a little later, with whatever else happens until then. A larger one waits longer. */
  saveSoon(): void {
    if (this.#saveIsDue) return;
    this.#saveIsDue = true;
    const saving = new Promise((resolve) => setTimeout(resolve, 500 + this.policyState.size / 4)).then(() => {
      this.#saveIsDue = false;
      return this.save();
    });
    this.runtime.waitUntil(saving);
  }

  async #commit(bytesToFree: number): Promise<Inventory> {
    const { bus, now } = this.runtime;
    const entries = this.pendingPuts.all();
    const pendingRemovals = [...this.pendingRemovals];
    const pendingMarks = [...this.pendingMarks];
    let inventory: Inventory | undefined;
    try {
      inventory = await this.policyState.open();
      for (const [selects, reason] of pendingRemovals) inventory.remove(selects, reason);
      const marked = pendingMarks.flatMap(([selects, at]) => inventory?.outdate(selects, at) ?? []);
      if (bytesToFree) inventory.shrink(inventory.policy.weight - bytesToFree, now());
      for (const entry of entries) inventory.add(summaryOf(entry), now());

      const changes: Changes = new Map();
      const removed = inventory.removed.splice(0);
      for (const [{ key }, reason] of removed) {
        changes.set(key, undefined);
        if (!inventory.entries.has(key)) this.memory.delete(key);
        if (reason === 'size' || reason === 'expired') this.policyState.counts.evictions++;
      }
      for (const entry of entries) if (inventory.entries.has(entry.key)) changes.set(entry.key, entry);
      if (changes.size || marked.length) await this.disk.write(changes, marked);

      for (const [selects] of pendingRemovals) this.pendingRemovals.delete(selects);
      for (const [selects] of pendingMarks) this.pendingMarks.delete(selects);
      for (const [reason, urls] of urlsByReason(removed, marked)) bus.emit('cache-remove', { reason, urls });
      return inventory;
    } catch (error) {
      this.policyState.forgetInventory();
      this.reportFault(error);
      // A full disk takes no mark, but a removal always fits.
      if (isFull(error)) for (const [selects] of pendingMarks) this.remove(selects, 'invalidated');
      if (entries.length) {
        // The copies that these were to replace are out of date.
        const keys = new Set(entries.map(({ key }) => key));
        this.remove(({ key }) => keys.has(key), 'fault');
        // Freeing a tenth more than is needed keeps the next few writes from failing too.
        const spareBytes = (inventory?.policy.weight ?? 0) / 10;
        if (isFull(error)) this.tryCommit(entries.reduce((sum, { bytes }) => sum + bytes, spareBytes));
      }
      throw error;
    } finally {
      for (const entry of entries) this.pendingPuts.delete(entry.key, entry);
    }
  }
}
