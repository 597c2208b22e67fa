import fc from 'fast-check';
import { expect, test } from 'vitest';
import { isCutShort } from './cut-short.js';

const JSON_TYPE = { 'content-type': 'application/json' };
const bytesOf = (text: string) => new TextEncoder().encode(text).buffer;

test('JSON of unknown length is cut short wherever it ends early, and only then', () => {
  const documents = fc.oneof(fc.array(fc.jsonValue()), fc.dictionary(fc.string(), fc.jsonValue()));
  fc.assert(
    fc.property(documents, fc.nat(), (document, at) => {
      const body = bytesOf(JSON.stringify(document));
      const headers = new Headers(JSON_TYPE);
      expect(isCutShort(body, headers, true)).toBe(false);
      expect(isCutShort(body.slice(0, 1 + (at % (body.byteLength - 1))), headers, true)).toBe(true);
    }),
    { seed: 1, numRuns: 300 },
  );
});

test.each([
  ['half', { 'content-length': '8' }, true, true],
  ['half', { 'content-length': '8' }, false, false],
  ['half', { 'content-length': '8', 'content-encoding': 'gzip' }, true, false],
  ['{ not JSON', {}, true, false],
  [")]}',\n[1]", JSON_TYPE, true, false],
  ['{"a":1}\n{"a":2}\n', JSON_TYPE, true, false],
])('%j with %j (same origin: %s) is cut short: %s', (text, headers, sameOrigin, expected) => {
  expect(isCutShort(bytesOf(text), new Headers(headers), sameOrigin)).toBe(expected);
});
