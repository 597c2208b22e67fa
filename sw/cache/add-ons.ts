import type { Stage } from '../../src/core/stage.js';
import type { CacheRuntime } from './options.js';

/** The cache's code that few apps need. It is in a bundle only if a feature in sw/add-ons hands it in. */
export interface CacheAddOns {
  batches?(cache: Stage, runtime: CacheRuntime): Stage;
  unkeyedCopies?(cache: Stage): Stage;
}
