import type { WTinyLfu } from '../../../src/core/tinylfu/w-tinylfu.js';
import type { RemovalReason } from '../../../src/link/api/cache.js';
import type { Summary } from './entry.js';
import type { Selector } from './invalidations.js';
import { prefixOf } from './key.js';

/**
 * What is stored, and what must go when room is needed: first whatever has expired, then the policy's choice.
 * The store is the truth. A policy is saved less often, so it is brought into line with the store on loading.
 */
export class Inventory {
  readonly entries = new Map<string, Summary>();
  /** What has gone, in order, for the store to take from here and delete. */
  readonly removed: [Summary, RemovalReason][] = [];
  /** Entries found expired by the last scan, the longest expired last. */
  #expired: Summary[] = [];
  #scannedAt = -Infinity;
  /** Whether any key has been longer than its prefix. */
  #hasVariants = false;

  constructor(
    readonly maxBytes: number,
    readonly policy: WTinyLfu,
    stored: Summary[],
    now: number,
  ) {
    for (const entry of stored) this.#list(entry);
    const unknown = new Map(this.entries);
    for (const { key, weight } of this.policy.entries()) {
      if (this.entries.get(key)?.bytes === weight) unknown.delete(key);
      else this.policy.delete(key);
    }
    if (this.policy.capacity !== this.maxBytes) this.shrink(this.maxBytes, now);
    for (const entry of unknown.values()) if (this.entries.has(entry.key)) this.add(entry, now);
  }

  /** Offers an entry, which may itself be the one that goes. */
  add(entry: Summary, now: number): void {
    const { key, bytes } = entry;
    const replacedBytes = this.policy.has(key) ? (this.entries.get(key)?.bytes ?? 0) : 0;
    // The copy that it replaces is unlisted first, or the scan for expired entries could evict the key itself.
    this.entries.delete(key);
    this.#dropExpired(this.maxBytes - bytes + replacedBytes, now);
    this.#list(entry);
    for (const victim of this.policy.add(key, bytes)) this.#drop(victim, 'size');
  }

  /** True only if nothing is stored under a key prefix. */
  lacks(prefix: string): boolean {
    return !this.#hasVariants && !this.entries.has(prefix);
  }

  remove(selects: Selector, reason: RemovalReason): void {
    for (const entry of this.entries.values()) if (selects(entry)) this.#drop(entry.key, reason);
  }

  /** Marks entries as outdated, and gives those that were not before. */
  outdate(selects: Selector, at: number): Summary[] {
    const marked = [...this.entries.values()].filter((entry) => !entry.outdatedAt && selects(entry));
    for (const entry of marked) entry.outdatedAt = at;
    return marked;
  }

  /** Evicts down to `bytes`, once: the capacity stays. */
  shrink(bytes: number, now: number): void {
    this.#dropExpired(bytes, now);
    for (const victim of this.policy.resize(Math.max(1, bytes))) this.#drop(victim, 'size');
    this.policy.resize(this.maxBytes);
  }

  #list(entry: Summary): void {
    this.entries.set(entry.key, entry);
    this.#hasVariants ||= prefixOf(entry.key) !== entry.key;
  }

  #dropExpired(bytes: number, now: number): void {
    while (this.policy.weight > bytes) {
      // A scan takes linear time, so scans are spaced in proportion: a second apart at 10,000 entries.
      if (!this.#expired.length && Math.abs(now - this.#scannedAt) > this.entries.size / 10) {
        this.#scannedAt = now;
        this.#expired = [...this.entries.values()]
          .filter(({ expiresAt }) => expiresAt <= now)
          .sort((a, b) => b.expiresAt - a.expiresAt);
      }
      const entry = this.#expired.pop();
      if (!entry) return;
      if (this.entries.get(entry.key) === entry) this.#drop(entry.key, 'expired');
    }
  }

  #drop(key: string, reason: RemovalReason): void {
    const entry = this.entries.get(key);
    this.entries.delete(key);
    this.policy.delete(key);
    if (entry) this.removed.push([entry, reason]);
  }
}

/** What `cache-remove` tells. Apps refetch on it, which an outdated entry needs as much as one that has gone. */
export function urlsByReason(
  removed: Inventory['removed'],
  outdated: Summary[],
): Map<RemovalReason, string[]> {
  const urls = new Map<RemovalReason, string[]>();
  for (const [{ url }, reason] of [...removed, ...outdated.map((entry) => [entry, 'invalidated'] as const)]) {
    if (!urls.has(reason)) urls.set(reason, []);
    if (reason !== 'sign-out') urls.get(reason)?.push(url);
  }
  return urls;
}
