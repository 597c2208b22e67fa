import { WTinyLfu } from '../../../src/core/tinylfu/w-tinylfu.js';
import type { Trace } from './trace-files.js';

/** Serves one request, offering a miss to the cache. True on a hit. */
export type Cache = (key: string, weight: number) => boolean;

export function lru(capacity: number): Cache {
  const weights = new Map<string, number>();
  // A Map iterator is live, and this one passes only keys that are then deleted.
  const byAge = weights.entries();
  let total = 0;
  return (key, weight) => {
    const stored = weights.get(key);
    if (stored === undefined && weight > capacity) return false;
    weights.delete(key);
    weights.set(key, stored ?? weight);
    if (stored === undefined) total += weight;
    while (total > capacity) {
      const [oldest, freed] = byAge.next().value as [string, number];
      weights.delete(oldest);
      total -= freed;
    }
    return stored !== undefined;
  };
}

export function holdfast(capacity: number, restartEvery = Infinity): Cache {
  let policy = new WTinyLfu({ capacity });
  let served = 0;
  return (key, weight) => {
    if (++served % restartEvery === 0) policy = WTinyLfu.restore(structuredClone(policy.snapshot()));
    if (policy.access(key)) return true;
    policy.add(key, weight);
    return false;
  };
}

/** Hit ratios from a cold start, in percent of the requests and of the bytes. */
export function replay({ requests }: Trace, cache: Cache): { hits: number; bytes: number } {
  let hits = 0;
  let hitBytes = 0;
  let allBytes = 0;
  for (const { key, weight } of requests) {
    allBytes += weight;
    if (!cache(key, weight)) continue;
    hits++;
    hitBytes += weight;
  }
  return { hits: (100 * hits) / requests.length, bytes: (100 * hitBytes) / allBytes };
}
