import type { Stage } from '../../src/core/stage.js';
import type { Part } from '../kernel/feature.js';
import type { CacheRuntime } from './options.js';
import type { CacheStore } from './storage/store.js';

/** The cache's code that few apps need. It is in a bundle only if a feature in sw/add-ons hands it in. */
export interface CacheAddOns {
  batches?(cache: Stage, runtime: CacheRuntime): Stage;
  unkeyedCopies?(cache: Stage): Stage;
  savedSets?(part: Part, store: CacheStore): Part;
}
