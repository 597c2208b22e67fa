import type { CacheAddOns } from '../cache/add-ons.js';
import { withSavedSets } from '../cache/saved/saved-sets.js';
import { addOn } from '../kernel/add-on.js';
import type { Feature } from '../kernel/feature.js';
import { refuseForLackOf } from '../kernel/missing-features.js';

/**
 * The feature behind `hf.cache.save`, for a composed worker. `createWorker` has it already.
 *
 * @example
 * composeWorker({ features: [cache(), savedSets()], routes: [{ match: '/api/', cache: 'network-first' }] }).listen();
 */
export function savedSets(): Feature {
  return {
    ...addOn<CacheAddOns>('savedSets', { savedSets: withSavedSets }),
    create: ({ config }) => ('cache' in config ? {} : refuseForLackOf('cache', 'savedSets()')),
  };
}
