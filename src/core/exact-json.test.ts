import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseJson, parseJsonBody, printJson, textOf } from './exact-json.js';

const seeded = { seed: 1, numRuns: 300 };
const bytes = (text) => new TextEncoder().encode(text).buffer;

test('any JSON is printed as it was parsed', () => {
  fc.assert(
    fc.property(fc.jsonValue({ maxDepth: 4 }), (value) => {
      const text = JSON.stringify([value]);
      expect(printJson(parseJson(text))).toBe(text);
    }),
    seeded,
  );
});

test('a number that a double cannot hold keeps its digits, and the same digits in a text stay a text', () => {
  const long = fc.bigInt({ min: 2n ** 53n, max: 2n ** 90n });
  fc.assert(
    fc.property(long, fc.constantFrom('', '-', '0.', '1.0'), fc.string(), (digits, start, note) => {
      const number = `${start}${digits}`;
      const text = `{"id":${number},"note":${JSON.stringify(`${note}:${number}`)},"all":[${number},1e+400]}`;
      expect(printJson(parseJson(text))).toBe(text);
      expect(textOf(parseJson(text).id)).toBe(number);
    }),
    seeded,
  );
});

test('any bytes give a value or undefined, and never an error', () => {
  fc.assert(
    fc.property(
      fc.oneof(
        fc.uint8Array(),
        fc.json().map((text) => new Uint8Array(bytes(text.slice(1)))),
      ),
      (body) => {
        const parsed = parseJsonBody(body.buffer, 1e6);
        if (parsed !== undefined)
          expect(JSON.parse(printJson(parsed))).toEqual(JSON.parse(new TextDecoder().decode(body)));
      },
    ),
    seeded,
  );
});

test('what is too large, too deep, not UTF-8 or could pass for a long number is left unparsed', () => {
  const nested = (depth) => '['.repeat(depth) + ']'.repeat(depth);
  expect(parseJson(nested(64))).toBeDefined();
  for (const text of [nested(65), nested(1e5), '["\uffff#1"]', '["\\uFFFF#1"]'])
    expect(parseJson(text)).toBeUndefined();
  expect([parseJsonBody(bytes('[1]'), 3), parseJsonBody(bytes('[1]'), 2)]).toEqual([[1], undefined]);
  expect(parseJsonBody(new Uint8Array([34, 255, 34]).buffer, 9)).toBeUndefined();
});
