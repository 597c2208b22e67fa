import type { WTinyLfu } from '../tinylfu/w-tinylfu.js';
import type { Summary } from './entry.js';
import type { Selector } from './invalidations.js';

/** Told of each entry that had to go to make room. It is already out of the inventory. */
export type OnEvict = (entry: Summary, reason: 'expired' | 'size') => void;

/**
 * What is stored, and what must go when room is needed: first whatever has expired, then the policy's choice.
 * The store is the truth. A policy is saved less often, so it is brought into line with the store on loading.
 */
export class Inventory {
  readonly entries = new Map<string, Summary>();
  /** Entries found expired by the last scan, the longest expired last. */
  #expired: Summary[] = [];
  #scannedAt = -Infinity;

  constructor(
    readonly maxBytes: number,
    readonly policy: WTinyLfu,
    readonly onEvict: OnEvict,
  ) {}

  reconcile(stored: Summary[], now: number): void {
    for (const entry of stored) this.entries.set(entry.key, entry);
    const unknown = new Map(this.entries);
    for (const { key, weight } of [...this.policy.entries()]) {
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
    // Out of the scan's sight, so that the copy it replaces is not evicted under its key.
    this.entries.delete(key);
    this.#dropExpired(this.maxBytes - bytes + replacedBytes, now);
    this.entries.set(key, entry);
    for (const victim of this.policy.add(key, bytes)) this.#evict(victim, 'size');
  }

  /** Removes the selected entries, and returns them. */
  take(selects: Selector): Summary[] {
    const taken = [...this.entries.values()].filter(selects);
    for (const { key } of taken) this.#delete(key);
    return taken;
  }

  #delete(key: string): void {
    this.entries.delete(key);
    this.policy.delete(key);
  }

  /** Evicts down to `bytes`, once: the capacity stays. */
  shrink(bytes: number, now: number): void {
    this.#dropExpired(bytes, now);
    for (const victim of this.policy.resize(Math.max(1, bytes))) this.#evict(victim, 'size');
    this.policy.resize(this.maxBytes);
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
      if (this.entries.get(entry.key) === entry) this.#evict(entry.key, 'expired');
    }
  }

  #evict(key: string, reason: 'expired' | 'size'): void {
    const entry = this.entries.get(key);
    this.#delete(key);
    if (entry) this.onEvict(entry, reason);
  }
}
