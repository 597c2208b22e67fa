import { isDeepStrictEqual } from 'node:util';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { WTinyLfu } from './w-tinylfu.js';

/** Plays `count` requests and returns the hit ratio. */
function play(policy: WTinyLfu, count: number, keyAt: (i: number) => string, weight = 1) {
  let hits = 0;
  for (let i = 0; i < count; i++) {
    if (policy.access(keyAt(i))) hits++;
    else policy.add(keyAt(i), weight);
  }
  return hits / count;
}

const resident = (policy: WTinyLfu, prefix: string) =>
  [...policy.entries()].filter(({ key }) => key.startsWith(prefix)).length;

describe('bookkeeping', () => {
  test('an entry goes from the window to probation, and a hit there protects it', () => {
    const policy = new WTinyLfu({ capacity: 100 });
    const entry = () => [...policy.entries()].find(({ key }) => key === 'a');
    policy.add('a', 4);
    expect(entry()).toEqual({ key: 'a', weight: 4, segment: 'window' });
    play(policy, 30, (i) => `${i}`);
    expect(entry()?.segment).toBe('probation');
    policy.access('a');
    policy.add('a', 9);
    expect(entry()).toEqual({ key: 'a', weight: 9, segment: 'protected' });
    expect([policy.size, policy.weight, policy.capacity]).toEqual([31, 39, 100]);
  });

  test('an entry over the capacity goes alone, also if it was resident', () => {
    const policy = new WTinyLfu({ capacity: 10 });
    policy.add('a', 5);
    policy.add('b', 5);
    expect(policy.add('c', 11)).toEqual(['c']);
    expect(policy.add('a', 11)).toEqual(['a']);
    expect([policy.has('a'), policy.has('b')]).toEqual([false, true]);
  });

  test('keys can be deleted while the entries are listed', () => {
    const policy = new WTinyLfu({ capacity: 50 });
    play(policy, 80, (i) => `${i % 50}`);
    for (const { key } of policy.entries()) policy.delete(key);
    expect([policy.size, policy.weight]).toEqual([0, 0]);
  });

  test.each([Number.NaN, -1, Infinity, '5', null, 5n, Symbol()] as number[])(
    'the amount %s is refused and changes nothing',
    (amount) => {
      const policy = new WTinyLfu({ capacity: 10 });
      policy.add('a', 2);
      expect(() => new WTinyLfu({ capacity: amount })).toThrow(/The capacity is/);
      expect(() => policy.resize(amount)).toThrow(/The capacity is/);
      expect(() => policy.add('a', amount)).toThrow(/The weight is/);
      expect([policy.weight, policy.capacity]).toEqual([2, 10]);
    },
  );

  test('no options, a capacity of 0 and a key that is no string are refused', () => {
    const policy = new WTinyLfu({ capacity: 10 });
    const refusal = expect.objectContaining({ name: 'HoldfastError', code: 'argument' });
    expect(() => new WTinyLfu(undefined as never)).toThrow(refusal);
    expect(() => policy.resize(0)).toThrow(refusal);
    expect(() => policy.access(7 as never)).toThrow(refusal);
    expect(() => policy.add(7 as never, 1)).toThrow(refusal);
  });
});

describe('choices', () => {
  test('popular keys outlast a scan', () => {
    const policy = new WTinyLfu({ capacity: 100 });
    play(policy, 250, (i) => `hot${i % 50}`);
    play(policy, 1000, (i) => `scan${i}`);
    expect(resident(policy, 'hot')).toBe(50);
  });

  test('keys that were popular give way to those that are now', () => {
    const policy = new WTinyLfu({ capacity: 100 });
    play(policy, 5000, (i) => `old${i % 100}`);
    play(policy, 10_000, (i) => `new${i % 150}`);
    expect(resident(policy, 'new')).toBeGreaterThan(90);
  });

  test('one large entry goes before many small ones that are as popular', () => {
    const policy = new WTinyLfu({ capacity: 1000 });
    play(policy, 30, (i) => `small${i}`, 10);
    play(policy, 1, () => 'large', 500);
    play(policy, 60, (i) => `small${i + 30}`, 10);
    expect(policy.has('large')).toBe(false);
    expect(resident(policy, 'small')).toBeGreaterThan(85);
  });

  test('a large entry that was asked for once pushes out no small ones', () => {
    const policy = new WTinyLfu({ capacity: 1000 });
    play(policy, 100, (i) => `small${i}`, 10);
    policy.access('large');
    expect(policy.add('large', 600)).toEqual(['large']);
  });

  test('scrolling up and down a list hits nearly as often as LRU would', () => {
    const policy = new WTinyLfu({ capacity: 200 });
    const row = (i: number) => `${Math.abs((i % 600) - 300)}`;
    play(policy, 6000, row);
    // LRU hits 200 of the 300 rows of each pass.
    expect(play(policy, 6000, row)).toBeGreaterThan(0.62);
  });

  test('keys that the app deletes and fetches again do not move the window', () => {
    const policy = new WTinyLfu({ capacity: 100 });
    for (let i = 0; i < 1000; i++) {
      policy.delete(`${i % 100}`);
      play(policy, 1, () => `${i % 100}`);
    }
    expect([...policy.entries()].filter(({ segment }) => segment === 'window')).toHaveLength(5);
  });

  test('a cache of one entry follows the key in use', () => {
    expect(play(new WTinyLfu({ capacity: 1 }), 1000, (i) => `${Math.floor(i / 50)}`)).toBeGreaterThan(0.9);
  });

  test.each([100, 1000])('the window follows the workload there and back, at %i entries', (capacity) => {
    const policy = new WTinyLfu({ capacity });
    // Each key is asked for twice, 0.6 of the capacity apart. No policy can pass 0.5.
    const pairs = (i: number) => `pair${(i >> 1) - (i % 2) * 0.3 * capacity}`;
    // LRU never hits on this loop, and no policy can pass 0.5 either.
    const loop = (i: number) => `loop${i % (2 * capacity)}`;
    for (const workload of [loop, pairs, loop]) {
      play(policy, 40 * capacity, workload);
      expect(play(policy, 10 * capacity, (i) => workload(i + 40 * capacity))).toBeGreaterThan(0.4);
    }
  });
});

describe.each([
  ['whole weights', 1],
  ['fractional weights', 0.1],
  ['weights up to 1e10', 1e8],
])('any calls with %s', (_, unit) => {
  const amount = (min: number, max: number) => fc.integer({ min, max }).map((units) => units * unit);
  const call = fc.record({
    name: fc.constantFrom('access', 'access', 'access', 'add', 'add', 'add', 'add', 'delete', 'resize'),
    key: fc.oneof(fc.nat(30).map(String), fc.constantFrom('', '__proto__', '🌧')),
    weight: fc.oneof(amount(0, 5), amount(0, 40)),
    capacity: amount(1, 100),
  });
  const calls = fc.array(call, { maxLength: 150, size: 'max' });
  const apply = (
    policy: WTinyLfu,
    { name, key, weight, capacity }: typeof call extends fc.Arbitrary<infer T> ? T : never,
  ) =>
    name === 'add'
      ? policy.add(key, weight)
      : name === 'resize'
        ? policy.resize(capacity)
        : policy[name](key);

  test('keep the policy within capacity and in step with a store that obeys it', () => {
    fc.assert(
      fc.property(amount(1, 100), calls, (capacity, steps) => {
        const policy = new WTinyLfu({ capacity });
        const store = new Map<string, number>();
        const stored = () => [...store.values()].reduce((sum, weight) => sum + weight, 0) / unit;
        for (const step of steps) {
          const result = apply(policy, step);
          if (step.name === 'add') store.set(step.key, step.weight);
          if (Array.isArray(result)) {
            if (stored() < policy.capacity / unit - 1e-6) expect(result).toEqual([]);
            expect(result.every((key) => store.delete(key))).toBe(true);
          } else expect(result).toBe(step.name === 'delete' ? store.delete(step.key) : store.has(step.key));
          expect(policy.weight / unit).toBeCloseTo(stored(), 6);
          expect(policy.weight).toBeLessThanOrEqual(policy.capacity);
        }
        expect(new Map([...policy.entries()].map(({ key, weight }) => [key, weight]))).toEqual(store);
        expect(policy.size).toBe(store.size);
      }),
      { seed: 1, numRuns: 50 },
    );
  });

  test('leave a snapshot that restores to the same state', () => {
    fc.assert(
      fc.property(amount(1, 100), calls, (capacity, steps) => {
        const policy = new WTinyLfu({ capacity });
        for (const step of steps) apply(policy, step);
        const restored = WTinyLfu.restore(structuredClone(policy.snapshot()));
        expect(isDeepStrictEqual(restored.snapshot(), policy.snapshot())).toBe(true);
      }),
      { seed: 2, numRuns: 50 },
    );
  });
});

test('a policy that is restored every 50 requests answers exactly as one that runs on', () => {
  const steady = new WTinyLfu({ capacity: 3000 });
  let restarted = new WTinyLfu({ capacity: 3000 });
  const ids = fc
    .sample(fc.noBias(fc.nat(9999)), { seed: 3, numRuns: 12_000 })
    .map((n) => Math.floor(n ** 2 / 5e4));
  const answer = (policy: WTinyLfu, id: number) =>
    policy.access(`${id}`) || policy.add(`${id}`, 1 + (id % 9));
  const answers = ids.map((id, i) => {
    if (i % 50 === 0) restarted = WTinyLfu.restore(structuredClone(restarted.snapshot()));
    return answer(restarted, id);
  });
  expect(answers).toEqual(ids.map((id) => answer(steady, id)));
});
