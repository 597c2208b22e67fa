import fc from 'fast-check';
import { expect, test } from 'vitest';
import { checkPattern, compilePatterns } from './pattern.js';

const scope = 'https://app.test/shop/';
const matches = (pattern, url) =>
  compilePatterns([pattern], scope)({ url: new URL(url, scope), request: undefined });

test.each([
  ['/api/', '/api/towns?q=1', true],
  ['/api/', '/v2/api/', false],
  ['/api/', 'https://other.test/api/', false],
  ['api/', '/shop/api/x', true],
  ['api/', '/api/x', false],
  ['/a.b', '/aXb', false],
  ['/städte/', '/st%C3%A4dte/1', true],
  ['/api/*/photos', '/api/a/b/photos/1', true],
  ['/api/*/photos', '/api/photos', false],
  ['/search?q=', '/search?q=oslo', true],
  ['https://api.test', 'https://api.test.evil.test/', false],
  ['https://api.test', 'https://api.test:8443/', false],
  ['https://*.cdn.test/', 'https://eu.cdn.test/a', true],
  ['https://*.cdn.test/', 'https://evil.test/x.cdn.test/', false],
  ['https://*.cdn.test/', 'https://a.cdn.test.evil.test/', false],
])('the prefix %s on %s: %s', (pattern, url, expected) => {
  expect(matches(pattern, url)).toBe(expected);
});

test('stars match as they would in a regular expression', () => {
  const path = (...units) => fc.string({ unit: fc.constantFrom(...units), maxLength: 8 });
  fc.assert(
    fc.property(path('a', 'b', '*'), path('a', 'b'), (pattern, url) => {
      expect(matches(`/${pattern}`, `/${url}`)).toBe(
        new RegExp(`^${pattern.replaceAll('*', '.*')}`).test(url),
      );
    }),
    { seed: 1, numRuns: 500 },
  );
});

test.each(['', 'ftp://a/', 'https://', 7, {}, async () => true])('%s is not a pattern', (value) => {
  expect(() => checkPattern(value, 'match')).toThrow(/^match is .* Give an http\(s\) URL prefix/);
});
