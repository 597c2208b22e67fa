import { replaces, targetOf } from '../rules/holds.js';
import type { Write } from '../rules/write.js';

/** A write between its fetch and its place in the outbox. */
export interface Arrival {
  /** Whether a later PUT, PATCH or DELETE to its URL has been stored first, as when its own commit failed. */
  overtaken: boolean;
  leave(stored: boolean): void;
}

/** Returns the function to call with each new write, in the order of their fetches. */
export function trackArrivals(): (write: Write) => Arrival {
  const targets = new Map<Arrival, string>();

  return (write) => {
    const target = targetOf(write);
    const arrival: Arrival = {
      overtaken: false,
      leave(stored) {
        for (const [earlier, earlierTarget] of stored && targets.has(arrival) ? targets : []) {
          if (earlier === arrival) break;
          if (earlierTarget === target) earlier.overtaken = true;
        }
        targets.delete(arrival);
      },
    };
    if (replaces(write)) targets.set(arrival, target);
    return arrival;
  };
}
