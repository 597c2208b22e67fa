import fc from 'fast-check';
import { expect, test } from 'vitest';
import { addTally, latencyBucket, summarize, type Tally } from './metrics.js';

const tallyOf = (latencies: number[]) =>
  latencies.reduce<Tally>((total, ms) => addTally(total, { requests: 1, [latencyBucket(ms)]: 1 }), {});

test('percentiles are within 2% of the exact ones', () => {
  fc.assert(
    fc.property(fc.array(fc.nat(300_000), { minLength: 1, maxLength: 300, size: 'max' }), (latencies) => {
      const { p50Ms, p95Ms, p99Ms } = summarize(tallyOf(latencies));
      const sorted = latencies.toSorted((a, b) => a - b);
      for (const [share, got] of [
        [0.5, p50Ms],
        [0.95, p95Ms],
        [0.99, p99Ms],
      ] as const) {
        const exact = Number(sorted[Math.ceil(share * sorted.length) - 1]);
        expect(Math.abs(got - exact)).toBeLessThanOrEqual(exact * 0.02 + 0.1);
      }
    }),
    { seed: 1, numRuns: 50 },
  );
});

test('any latencies fit in 400 buckets', () => {
  expect([-5, 0, 1e15, Infinity].map(latencyBucket)).toEqual([0, 0, 399, 399]);
});

test('with no requests, every figure is 0', () => {
  expect(new Set(Object.values(summarize({})))).toEqual(new Set([0]));
});
