import { addOn } from '../kernel/add-on.js';
import type { Feature } from '../kernel/feature.js';
import type { OutboxAddOns } from '../outbox/add-ons.js';
import { createUploads } from '../outbox/uploads/uploads.js';

/**
 * The feature behind a route's `outbox: { resumable: true }`, for a composed worker. `createWorker` has it already.
 *
 * @example
 * const routes = [{ match: '/files', outbox: { resumable: true } }];
 * composeWorker({ features: [outbox(), uploads()], routes }).listen();
 */
export function uploads(): Feature {
  return addOn<OutboxAddOns>('uploads', { uploads: createUploads });
}
