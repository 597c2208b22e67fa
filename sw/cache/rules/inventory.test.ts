import fc from 'fast-check';
import { expect, test } from 'vitest';
import { WTinyLfu } from '../../../src/core/tinylfu/w-tinylfu.js';
import type { Entry, Summary } from './entry.js';
import { Inventory } from './inventory.js';
import { MemoryCache } from './memory-cache.js';

const summary = (key: string, bytes: number, expiresAt = Infinity) => ({ key, bytes, expiresAt }) as Summary;
const key = fc.nat(15).map((n) => `[${n % 5}]${n}`);

test('through restarts with an old snapshot and a new capacity, store and policy agree within the bound', () => {
  const step = fc.oneof(
    {
      weight: 6,
      arbitrary: fc.record({ add: key, bytes: fc.integer({ min: 1, max: 60 }), expiresAt: fc.nat(600) }),
    },
    fc.record({ remove: key }),
    fc.record({ shrink: fc.integer({ min: -10, max: 100 }) }),
    fc.record({ save: fc.constant(true) }),
    fc.record({ restart: fc.integer({ min: 50, max: 200 }) }),
  );
  const property = fc.property(fc.array(step, { maxLength: 60, size: 'max' }), (steps) => {
    const disk = new Map<string, Summary>();
    let inventory = new Inventory(100, new WTinyLfu({ capacity: 100 }), [], 0);
    let saved = inventory.policy.snapshot();
    steps.forEach((step, index) => {
      const now = index * 10;
      if ('add' in step) {
        disk.set(step.add, summary(step.add, step.bytes, step.expiresAt));
        inventory.add(disk.get(step.add), now);
      }
      if ('remove' in step) inventory.remove(({ key }) => key === step.remove, 'invalidated');
      if ('shrink' in step) inventory.shrink(step.shrink, now);
      if ('save' in step) saved = inventory.policy.snapshot();
      if ('restart' in step)
        inventory = new Inventory(step.restart, WTinyLfu.restore(saved), [...disk.values()], now);
      for (const [{ key }] of inventory.removed.splice(0)) disk.delete(key);

      expect(inventory.entries).toEqual(disk);
      for (const key of disk.keys()) expect(inventory.lacks(key.slice(0, 3))).toBe(false);
      const weights = new Map(Array.from(inventory.policy.entries(), ({ key, weight }) => [key, weight]));
      expect(weights).toEqual(new Map(Array.from(disk, ([key, { bytes }]) => [key, bytes])));
      expect(inventory.policy.weight).toBeLessThanOrEqual(
        'shrink' in step ? Math.max(1, step.shrink) : inventory.maxBytes,
      );
    });
  });
  fc.assert(property, { seed: 1 });
});

test('the longest expired go first, only as far as room is needed, and never a renewed copy', () => {
  const stored = [summary('a', 25, 3), summary('b', 25, 1), summary('c', 25, 2), summary('d', 25)];
  const inventory = new Inventory(100, new WTinyLfu({ capacity: 100 }), stored, 0);
  inventory.add(summary('e', 25), 10);
  inventory.add(summary('c', 25), 10);
  inventory.add(summary('f', 25), 10);
  expect(inventory.removed.map(([{ key }, reason]) => `${key} ${reason}`)).toEqual([
    'b expired',
    'a expired',
  ]);
});

test('the memory tier stays within its bound, and holds only the latest copy of a key', () => {
  const property = fc.property(fc.array(fc.tuple(key, fc.nat(4000)), { size: 'medium' }), (puts) => {
    const tier = new MemoryCache(12_000);
    const latest = new Map<string, Entry>();
    for (const [key, bytes] of puts) {
      latest.set(key, { key, bytes } as Entry);
      tier.add(latest.get(key));
      expect(tier.all().reduce((sum, { bytes }) => sum + bytes, 0)).toBeLessThanOrEqual(12_000);
      for (const entry of tier.all()) expect(entry).toBe(latest.get(entry.key));
    }
    tier.drop(() => true);
    expect(tier.bytes).toBe(0);
  });
  fc.assert(property, { seed: 1 });
});
