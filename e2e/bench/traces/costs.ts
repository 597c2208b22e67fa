import { serialize } from 'node:v8';
import { WTinyLfu } from '../../../src/core/tinylfu/w-tinylfu.js';
import { type Cache, holdfast, lru } from './replay.js';

const REQUESTS = 200_000;

function medianMs(runs: number, work: () => unknown): number {
  const times = Array.from({ length: runs }, () => {
    const start = performance.now();
    work();
    return performance.now() - start;
  });
  return times.sort((a, b) => a - b)[runs >> 1] as number;
}

/** URLs of skewed popularity, from ten times as many as the cache holds. */
function workload(entries: number): string[] {
  let seed = 1;
  return Array.from({ length: REQUESTS }, () => {
    seed = (seed * 48_271) % 0x7fffffff;
    return `https://example.com/api/towns/${Math.floor((seed / 0x7fffffff) ** 3 * entries * 10)}`;
  });
}

/** One table row: what the policy costs in time and space with this many entries. */
export function costsAt(entries: number): (string | number)[] {
  const keys = workload(entries);
  const microseconds = (create: (capacity: number) => Cache): number =>
    medianMs(3, () => {
      const cache = create(entries);
      for (const key of keys) cache(key, 1);
    }) *
    (1000 / REQUESTS);
  const ours = microseconds(holdfast);
  const policy = new WTinyLfu({ capacity: entries });
  for (const key of keys) if (!policy.access(key)) policy.add(key);
  const snapshot = policy.snapshot();
  return [
    entries.toLocaleString('en'),
    ours.toFixed(2),
    (ours / microseconds(lru)).toFixed(1),
    medianMs(9, () => policy.snapshot()).toFixed(2),
    medianMs(9, () => WTinyLfu.restore(snapshot)).toFixed(2),
    Math.round(serialize(snapshot).length / 1000).toLocaleString('en'),
  ];
}
