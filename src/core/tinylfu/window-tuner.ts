import { type Index, Queue } from './queue.js';

/** Neither area ever closes: a new entry gets its chance, and there is always something to compare with LRU. */
export const MIN_SHARE = 0.01;
export const MAX_SHARE = 0.99;

/**
 * Decides what share of the capacity is window (recency) and what is main area (frequency).
 *
 * It runs a plain LRU of the same capacity in the shadow of the cache, on hashes alone, and learns from each
 * request on which the two differ:
 *
 * - A loss, which only LRU hits, grows the window by about one entry.
 * - A win, which only the cache hits, shrinks it by about one entry times the share.
 *
 * The share therefore settles at losses ÷ wins. It is small where frequency pays, and in between on a mixed
 * workload. While losses outnumber wins it cannot settle, and rises until the cache is all but LRU.
 *
 * Hill climbing, the usual way, needs many times the capacity in requests for each step: more than a browser
 * may ever make. It also mistakes a change in the workload for an effect of its own last step.
 */
export class WindowTuner {
  share = 0.05;
  readonly shadow = new Queue('window');
  readonly #nodes: Index = Object.create(null);

  /** `entries` is the number of keys in the cache. */
  learn(cacheHit: boolean, shadowHit: boolean, entries: number): void {
    if (cacheHit === shadowHit) return;
    const step = (shadowHit ? 1 : -this.share) / (entries + 1);
    this.share = Math.max(MIN_SHARE, Math.min(MAX_SHARE, this.share + step));
  }

  /** Uses a key in the shadow. True if it was there. */
  touch(hash: number, weight: number, capacity: number): boolean {
    const { shadow } = this;
    const known = this.#nodes[hash];
    if (known) shadow.remove(known);
    const node = known?.weight === weight ? known : { key: '', hash, weight };
    this.#nodes[hash] = node;
    shadow.push(node);
    while (shadow.oldest && shadow.weight > capacity) this.forget(shadow.oldest.hash);
    return !!known;
  }

  forget(hash: number): void {
    const node = this.#nodes[hash];
    if (node) this.shadow.remove(node);
    delete this.#nodes[hash];
  }
}
