import { HoldfastError } from '../errors.js';
import { type Node, Queue, type Segment } from './queue.js';
import { hashOf, Sketch } from './sketch.js';

/** A resident key, as `entries()` lists it. */
export interface PolicyEntry {
  key: string;
  weight: number;
  segment: Segment;
}

/** A policy's whole state. Store it as it is: only `version` is meant to be read. */
export interface PolicySnapshot {
  readonly version: number;
}

interface State extends PolicySnapshot {
  capacity: number;
  entries: PolicyEntry[];
  counters: Uint8Array;
  additions: number;
}

function checkAmount(name: string, value: number, valid: boolean): void {
  if (Number.isFinite(value) && valid) return;
  throw new HoldfastError('argument', `The ${name} is ${String(value)}.`, 'Pass a positive, finite number.');
}

/**
 * Decides which keys a bounded cache keeps. It holds no values.
 *
 * @example
 * const policy = new WTinyLfu({ capacity: 10e6 });
 * if (!policy.access(url)) for (const key of policy.add(url, bytes)) store.delete(key);
 */
export class WTinyLfu {
  #capacity = 0;
  readonly #nodes = new Map<string, Node>();
  readonly #sketch = new Sketch();
  readonly #window = new Queue('window');
  readonly #probation = new Queue('probation');
  readonly #protected = new Queue('protected');

  constructor(options: { capacity: number }) {
    this.resize(options?.capacity);
  }

  static restore(snapshot: unknown): WTinyLfu {
    try {
      const state = snapshot as State;
      if (state.version !== 0) throw new Error('unknown version');
      const policy = new WTinyLfu(state);
      policy.#sketch.counters = state.counters.slice();
      policy.#sketch.additions = state.additions;
      const queues = { window: policy.#window, probation: policy.#probation, protected: policy.#protected };
      for (const { key, weight, segment } of state.entries) {
        const node = { key, weight, hash: hashOf(key) };
        policy.#nodes.set(key, node);
        queues[segment].push(node);
      }
      return policy;
    } catch (cause) {
      throw new HoldfastError('argument', 'The snapshot is corrupt.', 'Start a new policy.', cause);
    }
  }

  get capacity(): number {
    return this.#capacity;
  }

  get size(): number {
    return this.#nodes.size;
  }

  get weight(): number {
    return this.#window.weight + this.#probation.weight + this.#protected.weight;
  }

  has(key: string): boolean {
    return this.#nodes.has(key);
  }

  /** Records one request. True if the key is resident. */
  access(key: string): boolean {
    const node = this.#nodes.get(key);
    this.#sketch.record(node?.hash ?? hashOf(key), this.size);
    if (!node) return false;
    (node.queue === this.#window ? this.#window : this.#protected).push(node);
    while (this.#protected.oldest && this.#protected.weight > this.#capacity * 0.7) {
      this.#probation.push(this.#protected.oldest);
    }
    return true;
  }

  /** Offers a key, or changes a resident key's weight. Returns the keys that must go, perhaps this one. */
  add(key: string, weight = 1): string[] {
    checkAmount('weight', weight, weight >= 0);
    const queue = this.#nodes.get(key)?.queue ?? this.#window;
    this.delete(key);
    if (weight > this.#capacity) return [key];
    const node = { key, weight, hash: hashOf(key) };
    this.#nodes.set(key, node);
    queue.push(node);
    return this.#evict();
  }

  delete(key: string): boolean {
    const node = this.#nodes.get(key);
    node?.queue?.remove(node);
    return this.#nodes.delete(key);
  }

  /** Changes the capacity. Returns the keys that must go. */
  resize(capacity: number): string[] {
    checkAmount('capacity', capacity, capacity > 0);
    this.#capacity = capacity;
    return this.#evict();
  }

  *entries(): IterableIterator<PolicyEntry> {
    for (const { oldest, segment } of [this.#window, this.#probation, this.#protected]) {
      for (let node = oldest; node; node = node.newer) yield { key: node.key, weight: node.weight, segment };
    }
  }

  snapshot(): PolicySnapshot {
    const state: State = {
      version: 0,
      capacity: this.#capacity,
      entries: [...this.entries()],
      counters: this.#sketch.counters.slice(),
      additions: this.#sketch.additions,
    };
    return state;
  }

  #evict(): string[] {
    const evicted: string[] = [];
    const frequency = (node: Node): number => this.#sketch.frequency(node.hash);
    for (;;) {
      const candidate = this.#window.weight > this.#capacity * 0.1 ? this.#window.oldest : undefined;
      if (this.weight <= this.#capacity) {
        if (!candidate) return evicted;
        this.#probation.push(candidate);
        continue;
      }
      const victim = this.#probation.oldest ?? this.#protected.oldest;
      const loser = candidate && (!victim || frequency(candidate) <= frequency(victim)) ? candidate : victim;
      if (!loser) return evicted;
      this.delete(loser.key);
      evicted.push(loser.key);
    }
  }
}
