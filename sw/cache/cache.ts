import type { CacheApi } from '../../src/link/api/cache.js';
import type { Control } from '../../src/link/protocol.js';
import type { Feature, Part } from '../kernel/feature.js';
import type { CacheAddOns } from './add-ons.js';
import { createControl } from './control.js';
import { copiesFor } from './copies.js';
import { keepEarlyRead, withEarlyAnswers } from './early-reads.js';
import { type CacheRoute, type CacheRuntime, cacheOptions } from './options.js';
import { LeftBehind } from './stages/left-behind.js';
import { readStage } from './stages/read-stage.js';
import { writeStage } from './stages/write-stage.js';
import { CacheStore } from './storage/store.js';

function createCache(runtime: CacheRuntime): Part {
  const store = new CacheStore(runtime);
  const leftBehind = new LeftBehind();
  const addOns: CacheAddOns = runtime.addOns;
  const inUse = runtime.config.routes.some((route) => route.cache);

  const part: Part = {
    stages(route: CacheRoute) {
      const plain = route.cache && readStage(store, leftBehind, route.cache, route.use);
      const found = plain && (addOns.unkeyedCopies?.(plain) ?? plain);
      const read = found && (store.saved?.around(found) ?? found);
      // A write on any route may outdate what another route has stored.
      return {
        cache: read && withEarlyAnswers(addOns.batches?.(read, runtime) ?? read),
        write: inUse ? writeStage(store, route, read) : undefined,
      };
    },
    unroutedWrite: () => store.generation++,
    stallEnded(origin) {
      store.generation++;
      leftBehind.giveUpOn(origin);
    },
    control: (clientId): { cache: CacheApi } & Pick<Control, 'keepEarlyReads'> => ({
      cache: createControl(store),
      async keepEarlyReads(reads) {
        await Promise.allSettled(reads.map((read) => keepEarlyRead(runtime, clientId, read)));
      },
    }),
    prepare: async () => inUse && store.disk.open(),
    makeRoom: (bytes) => store.tryCommit(bytes),
    copies: (route: CacheRoute, read) => route.cache && copiesFor(store, route.cache, read),
    storeDespite: (route: CacheRoute) => route.cache,
    // What was read before the app named its user may have been read with that user's cookies.
    signIn: async (_id, previous) => previous ?? store.forgetUser(),
    signOut: () => store.forgetUser(),
    erase: store.disk.erase,
  };
  return addOns.savedSets?.(part, store) ?? part;
}

/**
 * The feature that stores reads in IndexedDB, for the routes with `cache`.
 *
 * @example
 * composeWorker({ features: [cache()], routes: [{ match: '/api/', cache: 'network-first' }] }).listen();
 */
export function cache(): Feature {
  return { ...cacheOptions(), create: createCache };
}
