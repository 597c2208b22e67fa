/** A seeded source of numbers in [0, 1): a 32-bit counter, scrambled by multiplying and shifting. */
export function seededRandom(seed: number): () => number {
  let counter = Math.imul(seed + 1, 0x85ebca6b);
  return () => {
    counter = (counter + 0x9e3779b9) | 0;
    const once = Math.imul(counter ^ (counter >>> 16), 0x7feb352d);
    const twice = Math.imul(once ^ (once >>> 15), 0x846ca68b);
    return ((twice ^ (twice >>> 16)) >>> 0) / 2 ** 32;
  };
}

/** Simulated time: runs what is scheduled, in order, without waiting. */
export class Timeline {
  #actions = new Map<number, (() => void)[]>();
  /** The keys of `#actions`, latest first. */
  #times: number[] = [];

  constructor(public now: number) {}

  after(delayMs: number, action: () => void): void {
    const at = this.now + Math.max(0, Math.ceil(delayMs));
    if (this.#actions.get(at)?.push(action)) return;
    this.#actions.set(at, [action]);
    this.#times.splice(this.#times.findLastIndex((time) => time > at) + 1, 0, at);
  }

  run(): void {
    for (let at = this.#times.pop(); at !== undefined; at = this.#times.pop()) {
      this.now = at;
      for (const action of this.#actions.get(at) ?? []) action();
      this.#actions.delete(at);
    }
  }
}
