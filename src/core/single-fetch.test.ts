import fc from 'fast-check';
import { expect, test } from 'vitest';
import { readSingleFetch } from './single-fetch.js';

// The texts are what the encoder of React Router 7.18 gives for these values.
test.each([
  ['[{"_1":-7},"data"]\n', undefined],
  [
    '[{"_1":2},"data",{"_3":4,"_5":6},"errors",{"_7":9},"values",{"_7":8},"title","Zq","Too short"]\n',
    { errors: { title: 'Too short' }, values: { title: 'Zq' } },
  ],
  [
    '[{"_1":2},"data",{"_3":4,"_5":6,"_7":8,"_9":10,"_11":-5,"_12":13},"s",["S",18],"m",["M",16,17],"d",["D",0],"b",["B","5"],"n","o",["N",{"_14":15}],"x",1,"k","v","a"]\n',
    { s: ['a'], m: { k: 'v' }, d: '1970-01-01T00:00:00.000Z', b: '5', n: null, o: { x: 1 } },
  ],
  ['[{"_1":2},"data",{"_3":4,"_5":2},"name","a","self"]\n', { name: 'a', self: undefined }],
  [
    '[{"_1":2},"data",{"_3":4,"_5":6,"_7":8,"_9":10},"sh",{"_11":12},"later",["P",6],"again",["P",8],"none",["P",10],"n",1]\nP6:[{"_14":15},"errors",[16],"No"]\nP8:[["Z",4]]\nP10:-5\n',
    { sh: { n: 1 }, later: { errors: ['No'] }, again: { n: 1 }, none: null },
  ],
])('%s holds %j', (text, data) => {
  expect(readSingleFetch(text)).toStrictEqual({ data });
});

test.each([
  '',
  '-7\n',
  '{"data":1}',
  '[{"data":1},"x"]',
  '[{"_1":9},"data"]',
  '[{"_1":2},"data",["P",2]]\n',
  '[{"_1":-7},"data"]\n[1]\n',
  '<!doctype html>',
])('%j is not an answer', (text) => {
  expect(readSingleFetch(text)).toBeUndefined();
});

test('a short text that stands for an enormous value is not an answer', () => {
  const pairs = Array.from({ length: 60 }, (_, at) => [at + 3, at + 3]);
  expect(readSingleFetch(JSON.stringify([{ _1: 2 }, 'data', ...pairs, 'x']))).toBeUndefined();
});

test('any table gives plain data without cycles, or nothing', () => {
  const index = fc.integer({ min: -7, max: 5 });
  const entry = fc.oneof(
    fc.constantFrom('__proto__', 'data', 1),
    fc.array(index),
    fc.tuple(fc.constantFrom('S', 'M', 'Z', 'D', 'SanitizedError', 'ErrorResponse'), index, index),
    fc.record({ _1: index, _2: index }),
  );
  const table = fc.tuple(fc.record({ _1: index }), fc.array(entry, { minLength: 5, maxLength: 5 }));
  fc.assert(
    fc.property(table, ([root, rest]) => {
      const value = readSingleFetch(JSON.stringify([root, ...rest])) ?? {};
      expect(Object.getPrototypeOf(value)).toBe(Object.prototype);
      expect(JSON.stringify(value)).toMatch(/^\{/);
    }),
    { seed: 1 },
  );
});
