import { isAmount } from './arguments.js';
import type { Node, Queue } from './queue.js';
import { MIN_SKETCH_BYTES } from './sketch.js';
import { MAX_SHARE, MIN_SHARE } from './window-tuner.js';

export const VERSION = 1;

/**
 * A policy's whole state, as data that survives `structuredClone` and IndexedDB (but not JSON). Store it as it
 * is: only `version` is meant to be read.
 *
 * @example
 * const saved: PolicySnapshot = policy.snapshot();
 */
export interface PolicySnapshot {
  readonly version: number;
}

/** A queue from oldest to newest. Two arrays are smaller and quicker to clone than an object for each entry. */
export type Columns<Id> = [ids: Id[], weights: number[]];

export interface State extends PolicySnapshot {
  capacity: number;
  share: number;
  /** Window, probation and protected. */
  queues: Columns<string>[];
  shadow: Columns<number>;
  counters: Uint8Array;
  additions: number;
}

export function toColumns<Id extends 'key' | 'hash'>(queue: Queue, id: Id): Columns<Node[Id]> {
  const nodes = queue.nodes();
  return [nodes.map((node) => node[id]), nodes.map((node) => node.weight)];
}

/** True if every part has its type and range. May throw if a part is missing. */
export function isSound({ version, share, queues, shadow, counters, additions }: State): boolean {
  return (
    version === VERSION &&
    isAmount(share) &&
    share >= MIN_SHARE &&
    share <= MAX_SHARE &&
    queues.length === 3 &&
    queues.every((queue) => holds(queue, 'string')) &&
    holds(shadow, 'number') &&
    ArrayBuffer.isView(counters) &&
    counters.length >= MIN_SKETCH_BYTES &&
    (counters.length & (counters.length - 1)) === 0 &&
    isAmount(additions)
  );
}

function holds([ids, weights]: Columns<unknown>, type: 'string' | 'number'): boolean {
  // Spread, because `every` skips holes.
  return (
    ids.length === weights.length &&
    [...ids].every((id, at) => typeof id === type && isAmount(weights[at] as number))
  );
}
