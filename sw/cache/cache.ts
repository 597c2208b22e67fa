import type { Route } from '../../src/core/config/route-options.js';
import type { CacheApi } from '../../src/link/api/cache.js';
import type { Stage } from '../../src/stages/stage.js';
import type { Hooks, Runtime } from '../runtime.js';

export interface Cache extends Hooks {
  /** Answers reads. `undefined` if the route does not cache. */
  stage(route: Route): Stage | undefined;
  /** Sees each attempt of a write, and its answer. */
  invalidation(route: Route): Stage | undefined;
  /** Frees at least `bytes` if it can, for the outbox. */
  makeRoom(bytes: number): Promise<void>;
  control: CacheApi;
}

export function createCache(_runtime: Runtime): Cache {
  return {
    stage: () => undefined,
    invalidation: () => undefined,
    makeRoom: async () => {},
    control: {} as CacheApi,
  };
}
