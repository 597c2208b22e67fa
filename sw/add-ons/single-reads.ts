import type { CacheAddOns } from '../cache/add-ons.js';
import { withUnkeyedCopies } from '../cache/stages/unkeyed-copies.js';
import { createAdaptedReads } from '../kernel/adapted-reads.js';
import { addOn } from '../kernel/add-on.js';
import type { Feature } from '../kernel/feature.js';
import type { RouterAddOns } from '../kernel/routing/router.js';

/** `adaptedReads` for an adapter whose protocol has no batches. */
export function singleReads(): Feature {
  return addOn<RouterAddOns & CacheAddOns>('singleReads', {
    adaptedReads: createAdaptedReads,
    unkeyedCopies: withUnkeyedCopies,
  });
}
