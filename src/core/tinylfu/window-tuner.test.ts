import { expect, test } from 'vitest';
import { MAIN, MIN_SHARE, WINDOW, WindowTuner } from './window-tuner.js';

function stepAfterReturn(area: 0 | 1, distance: number) {
  const tuner = new WindowTuner(0.5);
  tuner.evicted(area, 1, 0.01, 100);
  tuner.evicted(area, 2, distance, 100);
  tuner.missed(1, 100);
  return tuner.share - 0.5;
}

test('the area that evicted a key grows when the key comes back', () => {
  expect(stepAfterReturn(WINDOW, 0)).toBeGreaterThan(0);
  expect(stepAfterReturn(MAIN, 0)).toBeCloseTo(-stepAfterReturn(WINDOW, 0), 9);
});

test('a near miss counts for more than a far one', () => {
  expect(stepAfterReturn(WINDOW, 0.2)).toBeCloseTo(stepAfterReturn(WINDOW, 0) / 8, 9);
});

test('a ghost counts once, and only for its own key', () => {
  const tuner = new WindowTuner(0.5);
  tuner.evicted(WINDOW, 1, 0.01, 100);
  tuner.missed(1 + 2 ** 16, 100);
  expect(tuner.share).toBe(0.5);
  tuner.missed(1, 100);
  const { share } = tuner;
  tuner.missed(1, 100);
  expect(tuner.share).toBe(share);
});

test.each([
  [WINDOW, 1],
  [MAIN, MIN_SHARE],
] as const)('misses of area %i take the share no further than %d', (area, limit) => {
  const tuner = new WindowTuner();
  tuner.evicted(area, 1, 1, 0);
  tuner.missed(1, 0);
  expect(tuner.share).toBe(limit);
});
