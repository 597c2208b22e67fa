import { expect, test } from 'vitest';
import { readDevalue } from './devalue.js';

test.each([
  ['-1', undefined],
  ['["Hello"]', 'Hello'],
  ['[{"a":1,"b":2,"c":-1},"x",[1,3],null]', { a: 'x', b: ['x', null], c: undefined }],
  ['[{"at":1},["Date","2026-01-02T00:00:00.000Z"]]', { at: '2026-01-02T00:00:00.000Z' }],
  ['[["Set",1,2],"a","b"]', ['a', 'b']],
  ['[["null","a",1,"b",2],"x",0]', { a: 'x', b: 0 }],
  ['[[-7,4000000000,9,1],"x"]', ['x']],
  ['[["Money",1],{"cents":2},250]', { cents: 250 }],
  ['[["toString",1],"x"]', 'x'],
  ['[{"self":0,"name":1},"x"]', { self: undefined, name: 'x' }],
])('%s is read as %j', (text, value) => {
  expect(readDevalue(text)).toStrictEqual(value);
});

test('a key called __proto__ is a key like any other', () => {
  expect(Object.keys(readDevalue('[{"__proto__":1},{"a":2},1]') as object)).toEqual(['__proto__']);
});

test.each(['', '{"a":1}', '[]', '0', '[{"a":"x"}]', '[{"a":7}]', '[[0.5]]'])('%j is refused', (text) => {
  expect(() => readDevalue(text)).toThrow(SyntaxError);
});

test('a short text that stands for a huge or a very deep tree is refused', () => {
  const table = (length, entry) => JSON.stringify([...Array.from({ length }, (_, at) => entry(at + 1)), 'x']);
  expect(() => readDevalue(table(60, (next) => [next, next]))).toThrow('too large');
  expect(() => readDevalue(table(50_000, (next) => [next]))).toThrow('too large');
});
