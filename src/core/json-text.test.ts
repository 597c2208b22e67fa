import fc from 'fast-check';
import { expect, test } from 'vitest';
import { isShallowJson, itemsOf, membersOf } from './json-text.js';

const SEEDED = { seed: 1, numRuns: 300 };
const indent = fc.constantFrom('', ' ', '\t');
const awkward = fc.string({ unit: fc.constantFrom(...'"\\,:[]{} a') });
const value = fc.oneof(fc.jsonValue({ maxDepth: 3 }), awkward).map((one) => JSON.parse(JSON.stringify(one)));

test('the items of an array are those that JSON.parse finds', () => {
  const property = fc.property(fc.array(value), indent, (items, space) => {
    expect(itemsOf(JSON.stringify(items, null, space)).map((item) => JSON.parse(item))).toEqual(items);
  });
  fc.assert(property, SEEDED);
});

test('so are the members of an object', () => {
  const property = fc.property(fc.dictionary(awkward, value), indent, (object, space) => {
    const members = [...membersOf(JSON.stringify(object, null, space))];
    expect(members.map(([key, text]) => [key, JSON.parse(text)])).toEqual(Object.entries(object));
  });
  fc.assert(property, SEEDED);
});

test('JSON that is cut short has neither', () => {
  const property = fc.property(fc.array(value), fc.nat(), (items, at) => {
    const text = JSON.stringify([{ items }]);
    expect(itemsOf(text.slice(0, at % text.length))).toBeUndefined();
    expect(membersOf(text.slice(1, at % (text.length - 1)))).toBeUndefined();
  });
  fc.assert(property, SEEDED);
});

test('a number keeps all its digits', () => {
  expect(itemsOf('[9007199254740993, 1.10]')).toEqual(['9007199254740993', '1.10']);
});

test('a depth of 64 is the most', () => {
  const nested = (depth) => '['.repeat(depth) + ']'.repeat(depth);
  expect([64, 65, 100_000].map((depth) => isShallowJson(nested(depth)))).toEqual([true, false, false]);
  expect(itemsOf(nested(65))).toBeUndefined();
});
