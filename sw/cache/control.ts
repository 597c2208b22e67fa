import { argument, list, text } from '../../src/core/config/check.js';
import { HoldfastError } from '../../src/core/errors.js';
import type { CacheApi } from '../../src/link/api/cache.js';
import { checkTarget } from './options.js';
import { plainRead, prefetch } from './prefetch.js';
import type { Summary } from './rules/entry.js';
import type { Inventory } from './rules/inventory.js';
import { inTime } from './storage/disk.js';
import type { CacheStore } from './storage/store.js';
import { entryUrlsOf, resolve, selectorOf } from './targets.js';

/** Leaves the app some of the six connections that a browser opens to a host. */
const PREFETCH_LANES = 4;

export function createControl(store: CacheStore): CacheApi {
  const { runtime } = store;

  function committed(): Promise<Inventory> {
    const committing = Promise.all([store.commit(0), store.saved?.settled()]).then(
      ([inventory]) => inventory,
    );
    return inTime(committing).catch((error) => {
      throw new HoldfastError('storage', "The cache's storage failed.", 'Try again later.', error);
    });
  }

  return {
    async stats() {
      const { policy } = await committed();
      return { entries: policy.size, bytes: policy.weight, ...store.policyState.counts };
    },
    async entries() {
      const inventory = await committed();
      return [...inventory.policy.entries()].map(({ key, segment }) => {
        const { url, bytes, tags, receivedAt, expiresAt } = inventory.entries.get(key) as Summary;
        return { url, bytes, tags, receivedAt, expiresAt, segment };
      });
    },
    async invalidate(target) {
      const selects = argument(
        (value, path) => selectorOf([checkTarget(value, path)], runtime),
        target,
        'target',
      );
      store.invalidate(selects, 'invalidated');
      await committed();
    },
    async prefetch(given) {
      const urls = argument(
        list((url, path) => resolve(text(url, path), runtime.scope)),
        given,
        'urls',
      );
      const queue = urls.values();
      const lane = async (): Promise<void> => {
        for (const url of queue) await prefetch(runtime, plainRead(url)).catch(() => {});
      };
      await Promise.all(Array.from({ length: PREFETCH_LANES }, lane));
      const stored = new Set(Array.from((await committed()).entries.values(), ({ url }) => url));
      return urls.map((url) => ({
        url,
        stored: entryUrlsOf(url, runtime).some((filed) => stored.has(filed)),
      }));
    },
    async clear() {
      store.invalidate(() => true, 'invalidated');
      await store.policyState.save(await committed());
    },
  };
}
