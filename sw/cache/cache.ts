import type { Route } from '../../src/core/config/route-options.js';
import type { CacheApi } from '../../src/link/api/cache.js';
import type { Stage } from '../../src/stages/stage.js';
import type { Hooks, Runtime } from '../runtime.js';
import { createControl } from './control.js';
import { readStage } from './read-stage.js';
import { Store } from './store.js';
import { writeStage } from './write-stage.js';

export interface Cache extends Hooks {
  /** Answers reads. `undefined` if the route does not cache. */
  stage(route: Route): Stage | undefined;
  /** Sees each attempt of a write, and its answer. */
  invalidation(route: Route): Stage | undefined;
  /** Frees at least `bytes` if it can, for the outbox. */
  makeRoom(bytes: number): Promise<void>;
  /** Opens the database ahead of the first read. */
  open(): Promise<unknown>;
  control: CacheApi;
}

export function createCache(runtime: Runtime): Cache {
  const store = new Store(runtime);
  const inUse = runtime.config.routes.some((route) => route.cache);

  return {
    stage: ({ cache, use }) => cache && readStage(store, cache, use),
    invalidation: (route) => (inUse ? writeStage(store, route) : undefined),
    async makeRoom(bytes) {
      await store.settle(bytes);
    },
    // What was read before the app named its user may have been read with that user's cookies.
    signIn: async (_id, previous) => previous ?? store.forgetUser(),
    signOut: () => store.forgetUser(),
    erase: store.disk.erase,
    open: async () => inUse && store.disk.open(),
    control: createControl(store),
  };
}
