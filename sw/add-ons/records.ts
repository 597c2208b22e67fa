import { addOn } from '../kernel/add-on.js';
import type { Feature } from '../kernel/feature.js';
import type { OutboxAddOns } from '../outbox/add-ons.js';
import { createRecords } from '../outbox/records/records.js';

/**
 * The feature that carries out an adapter's `records`: temporary ids, and waiting writes shown in reads. Holdfast's
 * adapters bring it with them, so a composed worker names it only for an adapter of your own.
 *
 * @example
 * composeWorker({ features: [cache(), outbox(), records()], routes, use: [{ adapter: jsonApi }] }).listen();
 */
export function records(): Feature {
  return addOn<OutboxAddOns>('records', { records: createRecords });
}
