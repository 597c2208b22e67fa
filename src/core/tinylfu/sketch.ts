import { mix } from './hash.js';

export const MIN_SKETCH_BYTES = 4096;
const BYTES_PER_ENTRY = 8;
const ADDITIONS_PER_ENTRY = 16;
const PROBES = 4;
const MAX_COUNT = 15;

/**
 * Estimates how often each key was asked for lately, resident or not.
 *
 * A count-min sketch of 4-bit counters, two to a byte. A key has four counters and its estimate is the lowest,
 * so a collision can only raise it. Recording raises only the counters that are at that lowest value.
 *
 * The table follows the number of entries, since a capacity in bytes says nothing about it. Low bits of a hash
 * choose the counter, so the table can double by being laid twice end to end, and no estimate changes.
 *
 * All counters are halved at intervals, which lets old popularity fade. The interval is never shorter than a
 * fixed share of the table, so halving takes amortised constant time even after the cache has shrunk.
 */
export class Sketch {
  constructor(
    public counters: Uint8Array = new Uint8Array(MIN_SKETCH_BYTES),
    public additions = 0,
  ) {}

  frequency(hash: number): number {
    let lowest = MAX_COUNT;
    for (let probe = 0; probe < PROBES; probe++) lowest = Math.min(lowest, this.#count(mix(hash, probe)));
    return lowest;
  }

  record(hash: number, entries: number): void {
    const { length } = this.counters;
    if (entries * BYTES_PER_ENTRY > length) {
      const doubled = new Uint8Array(length * 2);
      doubled.set(this.counters);
      doubled.set(this.counters, length);
      this.counters = doubled;
    }
    const lowest = this.frequency(hash);
    if (lowest === MAX_COUNT) return;
    for (let probe = 0; probe < PROBES; probe++) {
      const slot = mix(hash, probe);
      if (this.#count(slot) === lowest) (this.counters[this.#byte(slot)] as number) += slot & 1 ? 16 : 1;
    }
    if (++this.additions < Math.max(entries * ADDITIONS_PER_ENTRY, length / 16)) return;
    this.additions = 0;
    this.counters = this.counters.map((pair) => (pair >> 1) & 0x77);
  }

  #byte(slot: number): number {
    return (slot >>> 1) & (this.counters.length - 1);
  }

  #count(slot: number): number {
    return ((this.counters[this.#byte(slot)] as number) >> (slot & 1 ? 4 : 0)) & MAX_COUNT;
  }
}
