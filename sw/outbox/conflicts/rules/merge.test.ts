import fc from 'fast-check';
import { expect, test } from 'vitest';
import { compare } from './compare.js';
import { afterEdit } from './edit.js';
import { isSame, merge } from './merge.js';

const SEEDED = { seed: 14, numRuns: 300 };
const name = fc.constantFrom('a', 'b', 'c', '__proto__', 'constructor');
const plain = fc.oneof(fc.nat(2), fc.constantFrom(null, 'x', true), fc.array(fc.nat(1), { maxLength: 2 }));
const recordOf = (value: fc.Arbitrary<unknown>) =>
  fc.array(fc.tuple(name, value), { maxLength: 5 }).map((entries) => Object.fromEntries(entries));
const record = recordOf(fc.oneof(plain, recordOf(fc.oneof(plain, recordOf(plain)))));

test('a change merged with no change, or with itself, is that change', () => {
  fc.assert(
    fc.property(record, record, (base, changed) => {
      for (const [ours, theirs] of [
        [changed, base],
        [base, changed],
        [changed, changed],
      ]) {
        const { value, clashes } = merge(base, ours, theirs);
        expect([isSame(value, changed), clashes]).toEqual([true, false]);
      }
    }),
    SEEDED,
  );
});

test('the sides agree on whether they clash, and otherwise on the result', () => {
  fc.assert(
    fc.property(record, record, record, (base, one, other) => {
      const [first, second] = [merge(base, one, other), merge(base, other, one)];
      expect(first.clashes).toBe(second.clashes);
      expect(isSame(first.value, second.value)).toBe(!first.clashes);
    }),
    SEEDED,
  );
});

test('each field ends as the side that changed it left it, and only two changes to one field clash', () => {
  // A model that knows nothing of records: three values for each path, of which 0 is a missing field.
  const paths = ['a', 'b', 'n.a', 'n.b', 'n.m.a'];
  const build = ([a, b, na, nb, nma]: number[]) =>
    JSON.parse(
      JSON.stringify({ a, b, n: { a: na, b: nb, m: { a: nma } } }, (_, value) => value || undefined),
    );
  const fields = fc.array(fc.tuple(fc.nat(2), fc.nat(2), fc.nat(2)), {
    minLength: paths.length,
    maxLength: paths.length,
  });
  fc.assert(
    fc.property(fields, (values) => {
      const [base, ours, theirs] = [0, 1, 2].map((side) =>
        build(values.map((three) => three[side] as number)),
      );
      expect(merge(base, ours, theirs)).toEqual({
        value: build(values.map(([was, mine, other]) => (mine === was ? other : mine))),
        clashes: values.some((three) => new Set(three).size === 3),
      });
    }),
    SEEDED,
  );
});

const kinds = fc.constantFrom(
  ['PUT', 'application/json'],
  ['PATCH', 'application/json'],
  ['PATCH', 'application/merge-patch+json'],
);

test('the merged body leaves the version that is shown as mine, and is not sent twice', () => {
  const withId = record.map((fields) => JSON.stringify({ key: 1, ...fields }));
  fc.assert(
    fc.property(kinds, withId, withId, withId, ([method, type], base, text, theirs) => {
      const { kind, body, mine } = compare({ method, type, text }, base, theirs);
      fc.pre(kind !== 'clashing');
      const left = afterEdit({ method, type, text: body }, theirs);
      expect(isSame(JSON.parse(`${left}`), JSON.parse(`${mine}`))).toBe(true);
      expect(compare({ method, type, text }, base, left).kind).toBe('applied');
    }),
    SEEDED,
  );
});

test('no text makes a comparison throw', () => {
  const text = fc.option(fc.oneof(fc.string(), fc.json()), { nil: undefined });
  fc.assert(
    fc.property(kinds, text, text, text, ([method, type], body, base, theirs) => {
      expect(compare({ method, type, text: body }, base, theirs).kind).toBeTypeOf('string');
    }),
    SEEDED,
  );
});
