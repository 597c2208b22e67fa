import { replaces, targetOf } from '../rules/holds.js';
import type { Write } from '../rules/write.js';

/**
 * Runs a first attempt. `send` is given the promise of whether an earlier write to its target ends undelivered, if
 * there is one in flight, and resolves with the same about its own write.
 */
export type OneByOne = (
  write: Write,
  send: (blocked?: Promise<boolean>) => Promise<boolean>,
) => Promise<boolean>;

/** First attempts run side by side, except PUT, PATCH and DELETE to one URL: a replay of the earlier would undo the later. */
export function createOneByOne(): OneByOne {
  const latest = new Map<string, Promise<boolean>>();

  return (write, send) => {
    if (!replaces(write)) return send();
    const target = targetOf(write);
    const earlier = latest.get(target);
    const remains = send(earlier);
    latest.set(target, remains);
    return remains.finally(() => latest.get(target) === remains && latest.delete(target));
  };
}
