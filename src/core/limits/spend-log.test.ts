import fc from 'fast-check';
import { expect, test } from 'vitest';
import { logSpend, type SpendLog, slotAt, spentSince } from './spend-log.js';

test('a folded log stays small, loses no request, and never frees a slot early', () => {
  const gaps = fc.array(fc.nat(500), { minLength: 300, maxLength: 600 });
  fc.assert(
    fc.property(gaps, fc.integer({ min: 1, max: 300 }), (list, limit) => {
      const log: SpendLog = [];
      let now = 1;
      const times = list.map((gap) => {
        now += gap;
        logSpend(log, now, 1e9);
        return now;
      });
      const exact = Number(times.at(-limit)) + 1e6;
      expect(log.length).toBeLessThanOrEqual(200);
      expect(spentSince(log, 0)).toBe(times.length);
      expect(slotAt(log, { limit, windowMs: 1e6 }, 0, now)).toSatisfy(
        (at: number) => at >= exact && at < exact + now / 50,
      );
    }),
    { seed: 1, numRuns: 25 },
  );
});
