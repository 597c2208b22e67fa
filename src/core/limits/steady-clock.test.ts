import { expect, test } from 'vitest';
import { advanceClock } from './steady-clock.js';

const first = advanceClock(undefined, { process: 'a', wall: 1e12, monotonic: 50 });

test.each([36e5, -36e5])('a jump of the wall clock by %i ms does not move it', (jumpMs) => {
  expect(advanceClock(first, { process: 'a', wall: 1e12 + jumpMs, monotonic: 80 }).now).toBe(1e12 + 30);
});

test('across a restart it follows the wall clock forwards, and never backwards', () => {
  expect(advanceClock(first, { process: 'b', wall: 1e12 + 500, monotonic: 3 }).now).toBe(1e12 + 500);
  expect(advanceClock(first, { process: 'b', wall: 1e12 - 500, monotonic: 3 }).now).toBe(1e12);
});

test('a sleep that the monotonic clock missed is made up for after a restart', () => {
  const awake = advanceClock(first, { process: 'a', wall: 1e12 + 36e5, monotonic: 80 });
  expect(advanceClock(awake, { process: 'b', wall: 1e12 + 36e5 + 500, monotonic: 3 }).now).toBe(
    1e12 + 36e5 + 500,
  );
});
