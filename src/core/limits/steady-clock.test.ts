import { expect, test } from 'vitest';
import { tick } from './steady-clock.js';

const first = tick(undefined, { process: 'a', wall: 1e12, monotonic: 50 });

test.each([36e5, -36e5])('a jump of the wall clock by %i ms does not move it', (jumpMs) => {
  expect(tick(first, { process: 'a', wall: 1e12 + jumpMs, monotonic: 80 }).now).toBe(1e12 + 30);
});

test('across a restart it follows the wall clock forwards, and never backwards', () => {
  expect(tick(first, { process: 'b', wall: 1e12 + 500, monotonic: 3 }).now).toBe(1e12 + 500);
  expect(tick(first, { process: 'b', wall: 1e12 - 500, monotonic: 3 }).now).toBe(1e12);
});

test('a sleep that the monotonic clock missed is made up for after a restart', () => {
  const awake = tick(first, { process: 'a', wall: 1e12 + 36e5, monotonic: 80 });
  expect(tick(awake, { process: 'b', wall: 1e12 + 36e5 + 500, monotonic: 3 }).now).toBe(1e12 + 36e5 + 500);
});
