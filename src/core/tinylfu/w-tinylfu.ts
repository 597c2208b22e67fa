/*
 * W-TinyLFU (Einziger, Friedman and Manes, 2017), with an adaptive window and victims chosen by size.
 *
 *   add → window ─ contest ─→ probation ⇄ protected
 *                              └── main area ──┘
 *
 * A new entry waits in the window, an LRU queue. When it is pushed out of a full cache, it meets a victim from
 * the main area, and the one with fewer recent requests per unit of weight goes. A close call keeps the victim,
 * so a scan or a loop cannot flush the cache. A hit on probation promotes an entry; protected overflows back.
 *
 * Each turn of the eviction loop removes an entry or moves one out of the window, and each demotion undoes one
 * promotion. So `access` and `add` take amortised constant time.
 */
import { HoldfastError } from '../errors.js';
import { checkCapacity, checkKey, checkWeight } from './arguments.js';
import { hashOf } from './hash.js';
import { type Index, type Node, Queue, type Segment } from './queue.js';
import { Sketch } from './sketch.js';
import { type Columns, isSound, type PolicySnapshot, type State, toColumns, VERSION } from './snapshot.js';
import { findVictim, outranks } from './victim.js';
import { WindowTuner } from './window-tuner.js';

export type { PolicySnapshot };

/** The protected queue's share of the main area. */
const PROTECTED_SHARE = 0.8;

/**
 * A resident key, as `entries()` lists it.
 *
 * @example
 * const entries: PolicyEntry[] = [...policy.entries()];
 */
export interface PolicyEntry {
  key: string;
  weight: number;
  segment: Segment;
}

/**
 * Decides which keys a bounded cache keeps. It holds no values, and the same calls give the same answers.
 *
 * @example
 * const policy = new WTinyLfu({ capacity: 10e6 });
 * if (!policy.access(url)) {
 *   store.set(url, body);
 *   for (const key of policy.add(url, body.size)) store.delete(key);
 * }
 */
export class WTinyLfu {
  #capacity = 0;
  #size = 0;
  #sketch = new Sketch();
  readonly #tuner = new WindowTuner();
  readonly #nodes: Index = Object.create(null);
  readonly #window = new Queue('window');
  readonly #probation = new Queue('probation');
  readonly #protected = new Queue('protected');
  readonly #queues = [this.#window, this.#probation, this.#protected];

  /** `capacity` is in the unit of the weights: bytes, or entries if each weighs 1. */
  constructor(options: { capacity: number }) {
    this.resize(options?.capacity);
  }

  /** A policy that goes on exactly as the one that took the snapshot would. */
  static restore(snapshot: unknown): WTinyLfu {
    const state = snapshot as State;
    let cause: unknown;
    try {
      const policy = new WTinyLfu(state);
      if (isSound(state) && policy.#load(state)) return policy;
    } catch (error) {
      cause = error;
    }
    const problem = `The snapshot is corrupt or not of version ${VERSION}.`;
    throw new HoldfastError('argument', problem, 'Start a new policy.', cause);
  }

  get capacity(): number {
    return this.#capacity;
  }

  /** The number of resident keys. */
  get size(): number {
    return this.#size;
  }

  /** The total weight of the resident keys. */
  get weight(): number {
    return this.#window.weight + this.#probation.weight + this.#protected.weight;
  }

  /** True if the key is resident. Does not count as a request. */
  has(key: string): boolean {
    return key in this.#nodes;
  }

  /** Records one request, hit or miss. True if the key is resident. */
  access(key: string): boolean {
    checkKey(key);
    const node = this.#nodes[key];
    this.#sketch.record(node?.hash ?? hashOf(key), this.size);
    if (!node) return false;
    (node.queue === this.#window ? this.#window : this.#protected).push(node);
    this.#tuner.learn(true, this.#tuner.touch(node.hash, node.weight, this.#capacity), this.size);
    return true;
  }

  /** Offers a key, or changes a resident key's weight. Returns the keys that must go, perhaps this one. */
  add(key: string, weight = 1): string[] {
    checkKey(key);
    checkWeight(weight);
    if (weight > this.#capacity) {
      this.delete(key);
      return [key];
    }
    const old = this.#nodes[key];
    const queue = old?.queue ?? this.#window;
    if (old) queue.remove(old);
    const node = this.#insert(key, weight, queue);
    const shadowHit = this.#tuner.touch(node.hash, weight, this.#capacity);
    // A miss counts here, not in `access`: one that is never stored says nothing about the window.
    if (!old) this.#tuner.learn(false, shadowHit, this.size);
    return this.#evict(node);
  }

  /** Frees a key's room, but remembers how popular it is. True if it was resident. */
  delete(key: string): boolean {
    const node = this.#nodes[key];
    if (!node) return false;
    this.#remove(node);
    this.#tuner.forget(node.hash);
    return true;
  }

  /** Changes the capacity. Returns the keys that must go. */
  resize(capacity: number): string[] {
    checkCapacity(capacity);
    this.#capacity = capacity;
    return this.#evict();
  }

  /** Window, probation and protected, each from oldest to newest. The policy may be changed meanwhile. */
  entries(): IterableIterator<PolicyEntry> {
    return this.#queues
      .flatMap((queue) => queue.nodes().map(({ key, weight }) => ({ key, weight, segment: queue.segment })))
      .values();
  }

  /** A copy of all that the policy knows, for `WTinyLfu.restore`. */
  snapshot(): PolicySnapshot {
    const state: State = {
      version: VERSION,
      capacity: this.#capacity,
      share: this.#tuner.share,
      queues: this.#queues.map((queue) => toColumns(queue, 'key')),
      shadow: toColumns(this.#tuner.shadow, 'hash'),
      counters: this.#sketch.counters.slice(),
      additions: this.#sketch.additions,
    };
    return state;
  }

  /** False if the entries repeat or do not fit. */
  #load({ share, queues, shadow, counters, additions }: State): boolean {
    this.#sketch = new Sketch(new Uint8Array(counters), additions);
    this.#tuner.share = share;
    for (const [at, hash] of shadow[0].entries()) this.#tuner.touch(hash, shadow[1][at] as number, Infinity);
    let count = 0;
    for (const [index, queue] of this.#queues.entries()) {
      const [keys, weights] = queues[index] as Columns<string>;
      for (const [at, key] of keys.entries()) this.#insert(key, weights[at] as number, queue);
      count += keys.length;
    }
    // Fractional weights round differently when they are summed in another order.
    return count === this.size && this.weight <= this.#capacity * (1 + 1e-9);
  }

  #remove(node: Node): void {
    node.queue?.remove(node);
    delete this.#nodes[node.key];
    this.#size--;
  }

  #insert(key: string, weight: number, queue: Queue): Node {
    const node: Node = { key, weight, hash: hashOf(key) };
    if (!this.has(key)) this.#size++;
    this.#nodes[key] = node;
    queue.push(node);
    return node;
  }

  #evict(added?: Node): string[] {
    // At least an average entry, or a cache of very few entries would have no window.
    const windowRoom = Math.max(
      this.#capacity * this.#tuner.share,
      this.#capacity / Math.max(1, this.size - 1),
    );
    const mainRoom = this.#capacity - windowRoom;
    while (this.#protected.oldest && this.#protected.weight > mainRoom * PROTECTED_SHARE) {
      this.#probation.push(this.#protected.oldest);
    }
    const evicted: string[] = [];
    for (;;) {
      // An entry that is larger than the whole window is judged first, or it would flush the window.
      const oversized = added?.queue === this.#window && added.weight > windowRoom;
      const next = oversized ? added : this.#window.oldest;
      const candidate = this.#window.weight > windowRoom ? next : undefined;
      const fits = this.weight <= this.#capacity;
      if (candidate && (fits || this.weight - this.#window.weight + candidate.weight <= mainRoom)) {
        this.#probation.push(candidate);
        continue;
      }
      if (fits) return evicted;
      const victim = findVictim(this.#probation.oldest ? this.#probation : this.#protected, this.#sketch);
      const admitted = victim && (!candidate || outranks(candidate, victim, this.#sketch));
      // An overfull cache has a victim, or else its window is overfull and gave a candidate.
      const loser = admitted ? victim : (candidate as Node);
      this.#remove(loser);
      evicted.push(loser.key);
    }
  }
}
