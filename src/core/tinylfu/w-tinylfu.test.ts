import { expect, test } from 'vitest';
import { HoldfastError } from '../errors.js';
import { WTinyLfu } from './w-tinylfu.js';

const request = (policy: WTinyLfu, key: string) => policy.access(key) || policy.add(key, 1);

test('popular keys outlast a scan, also across a snapshot', () => {
  const first = new WTinyLfu({ capacity: 100 });
  for (let i = 0; i < 250; i++) request(first, `hot${i % 50}`);
  const policy = WTinyLfu.restore(structuredClone(first.snapshot()));
  for (let i = 0; i < 500; i++) request(policy, `scan${i}`);
  expect([...policy.entries()].filter(({ key }) => key.startsWith('hot'))).toHaveLength(50);
  expect(policy.weight).toBe(100);
  expect(policy.resize(10)).toHaveLength(90);
});

test('adding a resident key changes its weight, and an oversized one goes', () => {
  const policy = new WTinyLfu({ capacity: 10 });
  policy.add('a', 2);
  policy.add('a', 5);
  expect(policy.weight).toBe(5);
  expect(policy.add('a', 11)).toEqual(['a']);
  expect(policy.size).toBe(0);
});

test('bad arguments and foreign snapshots are refused', () => {
  expect(() => new WTinyLfu({ capacity: Number.NaN })).toThrow(HoldfastError);
  expect(() => WTinyLfu.restore({})).toThrow(HoldfastError);
});
