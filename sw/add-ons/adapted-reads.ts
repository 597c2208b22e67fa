import type { CacheAddOns } from '../cache/add-ons.js';
import { withBatches } from '../cache/stages/batches.js';
import { withUnkeyedCopies } from '../cache/stages/unkeyed-copies.js';
import { createAdaptedReads } from '../kernel/adapted-reads.js';
import { addOn } from '../kernel/add-on.js';
import type { Feature } from '../kernel/feature.js';
import type { RouterAddOns } from '../kernel/routing/router.js';

/**
 * The feature that carries out an adapter's `read` and `replaces`, batches included. Holdfast's adapters bring it with
 * them, so a composed worker names it only for an adapter of your own.
 *
 * @example
 * composeWorker({ features: [cache(), adaptedReads()], routes, use: [{ adapter: jsonRpc }] }).listen();
 */
export function adaptedReads(): Feature {
  return addOn<RouterAddOns & CacheAddOns>('adaptedReads', {
    adaptedReads: createAdaptedReads,
    batches: withBatches,
    unkeyedCopies: withUnkeyedCopies,
  });
}
