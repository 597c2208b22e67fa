import fc from 'fast-check';
import { expect, test } from 'vitest';
import { backoffMs } from './backoff.js';

test('the wait doubles with each attempt, up to the maximum', () => {
  const waits = [1, 2, 3, 4, 5000].map((attempt) =>
    backoffMs({ attempt, baseMs: 100, maxMs: 500, random: () => 1 }),
  );
  expect(waits).toEqual([100, 200, 400, 500, 500]);
});

test('jitter takes off at most half', () => {
  const draw = fc.double({ min: 0, max: 1, noNaN: true });
  fc.assert(
    fc.property(draw, (value) => {
      const wait = backoffMs({ attempt: 3, baseMs: 100, maxMs: 1e4, random: () => value });
      expect(wait).toBe(Math.round(200 * (1 + value)));
    }),
    { seed: 1 },
  );
});

test('a base of zero never waits, however many attempts failed', () => {
  expect(backoffMs({ attempt: 5000, baseMs: 0, maxMs: 500, random: () => 0.5 })).toBe(0);
});
