import { expect, test } from 'vitest';
import { MAX_SHARE, MIN_SHARE, WindowTuner } from './window-tuner.js';

test.each([
  [0, 10, MIN_SHARE],
  [3, 10, 0.3],
  [7, 10, 0.7],
  [12, 10, MAX_SHARE],
])('%i losses to %i wins settle the share at %d', (losses, wins, share) => {
  const tuner = new WindowTuner();
  for (let round = 0; round < 2000; round++) {
    for (let i = 0; i < wins; i++) tuner.learn(true, false, 2000);
    for (let i = 0; i < losses; i++) tuner.learn(false, true, 2000);
  }
  expect(tuner.share).toBeCloseTo(share, 2);
});

test('requests on which cache and shadow agree change nothing', () => {
  const tuner = new WindowTuner();
  const { share } = tuner;
  tuner.learn(true, true, 10);
  tuner.learn(false, false, 10);
  expect(tuner.share).toBe(share);
});

test('the shadow drops the least recently used hashes until the weights fit', () => {
  const tuner = new WindowTuner();
  const hashes = () => tuner.shadow.nodes().map(({ hash }) => hash);
  expect([1, 2, 3, 1].map((hash) => tuner.touch(hash, 3, 10))).toEqual([false, false, false, true]);
  tuner.touch(4, 3, 10);
  expect(hashes()).toEqual([3, 1, 4]);
  tuner.touch(1, 8, 10);
  expect(hashes()).toEqual([1]);
});
