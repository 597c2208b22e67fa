export function hashOf(key: string): number {
  let hash = 0x811c9dc5;
  for (let i = 0; i < key.length; i++) hash = Math.imul(hash ^ key.charCodeAt(i), 0x1000193);
  return hash;
}

/** A count-min sketch of how often keys were asked for. Counts are halved now and then, so old fame fades. */
export class Sketch {
  counters: Uint8Array = new Uint8Array(256);
  additions = 0;

  #slot(hash: number, row: number): number {
    const mixed = Math.imul(hash ^ (hash >>> 15), 0x9e3779b1 + row * 0x3c6ef372);
    return (mixed ^ (mixed >>> 16)) & (this.counters.length - 1);
  }

  frequency(hash: number): number {
    let least = 15;
    for (let row = 0; row < 4; row++) least = Math.min(least, this.counters[this.#slot(hash, row)] ?? 0);
    return least;
  }

  record(hash: number, entries: number): void {
    if (entries * 16 > this.counters.length) {
      const doubled = new Uint8Array(this.counters.length * 2);
      doubled.set(this.counters);
      doubled.set(this.counters, this.counters.length);
      this.counters = doubled;
    }
    const next = Math.min(15, this.frequency(hash) + 1);
    for (let row = 0; row < 4; row++) {
      const slot = this.#slot(hash, row);
      this.counters[slot] = Math.max(next, this.counters[slot] ?? 0);
    }
    if (++this.additions < this.counters.length) return;
    this.additions = 0;
    this.counters = this.counters.map((count) => count >> 1);
  }
}
