import { addOn } from '../kernel/add-on.js';
import type { Feature } from '../kernel/feature.js';
import type { OutboxAddOns } from '../outbox/add-ons.js';
import { createConflicts } from '../outbox/conflicts/conflicts.js';

/**
 * The feature behind the outbox's option `conflicts`, for a composed worker. `createWorker` has it already.
 *
 * @example
 * composeWorker({ features: [cache(), outbox(), conflicts()], routes, outbox: { conflicts: 'merge' } }).listen();
 */
export function conflicts(): Feature {
  return addOn<OutboxAddOns>('conflicts', { conflicts: createConflicts });
}
