import type { Entry } from './entry.js';
import type { Selector } from './invalidations.js';
import { prefixOf } from './key.js';

/** What an entry's objects take on the heap, beyond the bytes that it is charged. */
const OVERHEAD_BYTES = 1000;

/** Entries in memory, grouped by key prefix. Past `maxBytes`, the group that was used longest ago goes. */
export class MemoryCache {
  readonly #groups = new Map<string, Entry[]>();
  bytes = 0;

  constructor(readonly maxBytes: number) {}

  /** The variants under a prefix. Asking counts as using them. */
  get(prefix: string): Entry[] {
    const group = this.#groups.get(prefix);
    if (!group) return [];
    this.#groups.delete(prefix);
    this.#groups.set(prefix, group);
    return group;
  }

  all(): Entry[] {
    return [...this.#groups.values()].flat();
  }

  add(entry: Entry): void {
    this.delete(entry.key);
    // One large body would push out hundreds of small ones.
    if (entry.bytes > this.maxBytes / 4) return;
    const prefix = prefixOf(entry.key);
    this.#groups.set(prefix, [entry, ...this.get(prefix)]);
    this.bytes += entry.bytes + OVERHEAD_BYTES;
    for (const group of this.#groups.values()) {
      if (this.bytes <= this.maxBytes) break;
      for (const { key } of group) this.delete(key);
    }
  }

  /** Removes the entry under a key; with `only`, just if it is still that one. */
  delete(key: string, only?: Entry): void {
    const prefix = prefixOf(key);
    const group = this.#groups.get(prefix) ?? [];
    const entry = group.find((other) => other.key === key);
    if (!entry || (only && only !== entry)) return;
    this.bytes -= entry.bytes + OVERHEAD_BYTES;
    if (group.length === 1) this.#groups.delete(prefix);
    else
      this.#groups.set(
        prefix,
        group.filter((other) => other !== entry),
      );
  }

  drop(selects: Selector): void {
    for (const entry of this.all()) if (selects(entry)) this.delete(entry.key);
  }
}
