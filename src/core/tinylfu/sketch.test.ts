import fc from 'fast-check';
import { expect, test } from 'vitest';
import { hashOf } from './hash.js';
import { MIN_SKETCH_BYTES, Sketch } from './sketch.js';

test('an estimate is never below the true count, up to 15', () => {
  fc.assert(
    fc.property(fc.array(fc.nat(30), { maxLength: 400, size: 'max' }), (ids) => {
      const sketch = new Sketch();
      for (const id of ids) sketch.record(hashOf(`${id}`), 100);
      return ids.every(
        (id) => sketch.frequency(hashOf(`${id}`)) >= Math.min(15, ids.filter((other) => other === id).length),
      );
    }),
    { seed: 1, numRuns: 30 },
  );
});

test('similar keys rarely collide in a full sketch', () => {
  const sketch = new Sketch();
  for (let i = 0; i < 2000; i++) sketch.record(hashOf(`/api/towns/${i}`), 2000);
  const unseen = Array.from({ length: 2000 }, (_, i) => sketch.frequency(hashOf(`/api/towns/${i + 2000}`)));
  expect(unseen.filter(Boolean).length).toBeLessThan(20);
});

test('growing keeps every estimate', () => {
  const sketch = new Sketch();
  const hashes = Array.from({ length: 15 }, (_, i) => hashOf(`${i}`));
  for (const [times, hash] of hashes.entries()) for (let i = 0; i < times; i++) sketch.record(hash, 100);
  for (let i = 0; i < 10; i++) sketch.record(hashOf('other'), 4000);
  expect(sketch.counters.length).toBe(MIN_SKETCH_BYTES * 8);
  expect(hashes.map((hash) => sketch.frequency(hash))).toEqual(hashes.map((_, times) => times));
});

test('ageing halves each counter without touching its neighbour', () => {
  const sketch = new Sketch(new Uint8Array(MIN_SKETCH_BYTES).fill(0x55), 1599);
  sketch.record(hashOf('last'), 100);
  expect(sketch.frequency(hashOf('last'))).toBe(3);
  expect(sketch.counters.filter((pair) => pair !== 0x22)).toHaveLength(4);
});

test('a large table is not halved more often after the cache has shrunk', () => {
  const sketch = new Sketch(new Uint8Array(2 ** 17));
  for (let i = 0; i < 5000; i++) sketch.record(hashOf(`${i}`), 1);
  expect(sketch.additions).toBe(5000);
});
