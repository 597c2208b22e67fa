import { serialize } from 'node:v8';
import { expect, test } from 'vitest';
import type { State } from './snapshot.js';
import { WTinyLfu } from './w-tinylfu.js';

function use(policy: WTinyLfu, requests: number, keys: number) {
  for (let i = 0; i < requests; i++) if (!policy.access(`/${i % keys}`)) policy.add(`/${i % keys}`, 1000);
  return policy;
}

const sample = () => use(new WTinyLfu({ capacity: 50_000 }), 300, 60).snapshot() as State;
const refusal = expect.objectContaining({ name: 'HoldfastError', code: 'argument' });

test('a snapshot shares no memory with the policy it came from, nor with one restored from it', () => {
  const policy = use(new WTinyLfu({ capacity: 50_000 }), 300, 60);
  const snapshot = policy.snapshot();
  const copy = structuredClone(snapshot);
  use(policy, 300, 90);
  use(WTinyLfu.restore(snapshot), 300, 90);
  expect(snapshot).toEqual(copy);
});

test('a snapshot grows with the entries, not with the capacity', () => {
  const bytes = (entries: number) =>
    serialize(use(new WTinyLfu({ capacity: 1e10 }), entries, entries).snapshot()).length;
  expect(bytes(10)).toBeLessThan(5000);
  expect(bytes(10_000)).toBeLessThan(40 * 10_000);
});

test.each([[undefined], [null], [1], ['text'], [[]], [{}], [{ version: 1, capacity: 10 }]])(
  '%j is refused as a snapshot',
  (foreign) => expect(() => WTinyLfu.restore(foreign)).toThrow(refusal),
);

test('a snapshot that went through JSON is refused', () => {
  expect(() => WTinyLfu.restore(JSON.parse(JSON.stringify(sample())))).toThrow(refusal);
});

test.each<[string, Record<string, unknown>]>([
  ['another version', { version: 2 }],
  ['no capacity', { capacity: undefined }],
  ['more weight than capacity', { capacity: 49_999 }],
  ['a missing queue', { 'queues.length': 2 }],
  ['a key twice', { 'queues.1.0.0': 'same', 'queues.1.0.1': 'same' }],
  ['a key that is no string', { 'queues.1.0.0': 7 }],
  ['a negative weight', { 'queues.1.1.0': -1 }],
  ['an undefined weight', { 'queues.1.1.0': undefined }],
  ['fewer keys than weights', { 'queues.1.0.length': 1 }],
  ['an empty sketch', { counters: new Uint8Array() }],
  ['a sketch of odd size', { counters: new Uint8Array(5000) }],
  ['a sketch that only claims a length', { counters: { length: 2 ** 20 } }],
  ['no count of additions', { additions: Number.NaN }],
  ['a window over the capacity', { share: 1.5 }],
  ['no window', { share: 0 }],
  ['no shadow', { shadow: undefined }],
  ['a hash that is no number', { 'shadow.0.0': 'text' }],
  ['a shadow weight that is not a number', { 'shadow.1.0': Number.NaN }],
])('a snapshot with %s is refused', (_, damage) => {
  const snapshot = sample();
  expect(WTinyLfu.restore(snapshot).size).toBe(50);
  for (const [path, value] of Object.entries(damage)) {
    const names = path.split('.');
    const last = names.pop() as string;
    Reflect.set(
      names.reduce<object>((part, name) => Reflect.get(part, name), snapshot),
      last,
      value,
    );
  }
  expect(() => WTinyLfu.restore(snapshot)).toThrow(refusal);
});
