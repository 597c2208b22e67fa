import { isAmount } from './arguments.js';
import { MIN_SKETCH_BYTES } from './sketch.js';
import { GHOST_NUMBERS, MIN_SHARE } from './window-tuner.js';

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

/** Columns instead of an object for each entry, as they are smaller and quicker to clone. */
export interface State extends PolicySnapshot {
  capacity: number;
  /** Window, probation and protected, each from oldest to newest. */
  queues: [keys: string[], weights: number[]][];
  sketch: [counters: Uint8Array, additions: number];
  tuner: [share: number, clocks: [number, number], ghosts: Float64Array];
}

/** Checks all but the entries, which are checked as they are restored. Throws if a part is missing. */
export function isSound({ version, queues, sketch, tuner }: State): boolean {
  const [counters, additions] = sketch;
  const [share, clocks, ghosts] = tuner;
  return (
    version === VERSION &&
    queues.length === 3 &&
    queues.every(([keys, weights]) => keys.length === weights.length) &&
    ArrayBuffer.isView(counters) &&
    counters.length >= MIN_SKETCH_BYTES &&
    (counters.length & (counters.length - 1)) === 0 &&
    [additions, share, clocks[0], clocks[1]].every(isAmount) &&
    share >= MIN_SHARE &&
    share <= 1 &&
    ghosts.length === GHOST_NUMBERS &&
    ghosts.every(Number.isFinite)
  );
}
