import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { parseHttpDate } from './date.js';
import { directivesOf } from './directives.js';
import { freshnessOf } from './freshness.js';
import { rangeOf } from './range.js';
import { freshenedHeaders } from './stored-headers.js';
import { isInFirstLanguage, selectionOf } from './vary.js';

const NOW = Date.UTC(2030, 0, 10);
const at = (seconds: number) => new Date(NOW + seconds * 1000).toUTCString();
const seeded = { seed: 1 };

describe('dates', () => {
  test.each([
    ['Tue, 05 Mar 2024 08:09:10 GMT', 2024],
    ['tue, 05 MAR 2024 08:09:10 gmt', 2024],
    ['Tue Mar  5 08:09:10 2024', 2024],
    ['Tuesday, 05-Mar-80 08:09:10 GMT', 2080],
    ['Thursday, 05-Mar-81 08:09:10 GMT', 1981],
  ])('%s is read as UTC', (field, year) => {
    expect(parseHttpDate(field, NOW)).toBe(Date.UTC(year, 2, 5, 8, 9, 10));
  });

  test.each([
    null,
    '0',
    '-1',
    '2024-03-05',
    'Tue, 05 Mar 2024 08:09:10 CET',
    'Tue, 05 Xyz 2024 08:09:10 GMT',
  ])('%s is no date', (field) => expect(parseHttpDate(field, NOW)).toBeUndefined());
});

test('a directive inside a quoted argument is no directive, and the first of two counts', () => {
  const headers = new Headers({ 'Cache-Control': 'x="a, max-age=9", MAX-AGE=1, max-age=2, private' });
  expect(directivesOf(headers)).toEqual({ x: 'a, max-age=9', 'max-age': '1', private: '' });
});

describe('freshness', () => {
  const of = (headers: Record<string, string>) => freshnessOf(new Headers(headers), NOW - 200, NOW);

  test.each([
    [{}, undefined],
    [{ 'cache-control': 's-maxage=9' }, undefined],
    [{ 'cache-control': 'max-age=5', expires: at(9) }, 5000],
    [{ 'cache-control': 'max-age=5, no-cache' }, 0],
    [{ 'cache-control': 'max-age=-5', expires: at(9) }, 0],
    [{ 'cache-control': `max-age=${'9'.repeat(400)}` }, 2 ** 31 * 1000],
    [{ expires: at(9), date: at(-1) }, 10_000],
    [{ expires: '0' }, 0],
  ])('the lifetime of %j is %s', (headers, lifetimeMs) => expect(of(headers).lifetimeMs).toBe(lifetimeMs));

  test.each([
    [{}, 200],
    [{ age: '7, 0' }, 7200],
    [{ age: '7.5' }, 200],
    [{ age: '7', date: at(-60) }, 60_000],
    [{ date: at(60) }, 200],
  ])('the age on arrival of %j is %s', (headers, ageMs) => expect(of(headers).initialAgeMs).toBe(ageMs));

  test('whatever a server sends gives times that are finite and not negative', () => {
    const value = fc.oneof(
      fc.string(),
      fc.string().map((text) => `max-age=${text}`),
      fc.integer().map(at),
    );
    const headers = fc.dictionary(
      fc.constantFrom('cache-control', 'age', 'date', 'expires', 'last-modified'),
      value,
    );
    const property = fc.property(headers, (given) => {
      const { initialAgeMs, lifetimeMs = 0, heuristicMs } = of(given);
      return [initialAgeMs, lifetimeMs, heuristicMs].every((ms) => Number.isFinite(ms) && ms >= 0);
    });
    fc.assert(property, seeded);
  });
});

test.each([
  ['bytes=0-0', [0, 1]],
  ['bytes=4-', [4, 10]],
  ['bytes=4-99', [4, 10]],
  ['bytes=-99', [0, 10]],
  ['bytes=-0', [10, 10]],
  ['bytes=12-13', [10, 10]],
  ['bytes=5-4', undefined],
  ['bytes=-', undefined],
  ['bytes=0-1,3-4', undefined],
  ['lines=0-1', undefined],
])('the range %s of ten bytes is %j', (field, range) => expect(rangeOf(field, 10)).toEqual(range));

test('a 304 updates fields, but not those of the stored bytes, and restarts the age', () => {
  const stored = Object.entries({ age: '9', date: at(-9), 'content-length': '4', a: 'old', b: 'kept' });
  const headers = freshenedHeaders(
    stored,
    new Headers({ 'content-length': '0', a: 'new', connection: 'close' }),
  );
  expect(Object.fromEntries(headers)).toEqual({ 'content-length': '4', a: 'new', b: 'kept' });
});

describe('Vary', () => {
  const select = (name: string, value: string) => selectionOf([name], new Headers({ [name]: value }));

  test('only spelling that cannot matter is ignored', () => {
    expect(select('accept-language', 'en-GB , de; q=0.5')).toBe(select('accept-language', 'EN-gb,de;q=0.5'));
    expect(select('accept-language', 'en, de')).not.toBe(select('accept-language', 'de, en'));
    expect(select('x-name', 'a, b')).not.toBe(select('x-name', 'a,b'));
    expect(select('x-name', '')).not.toBe(selectionOf(['x-name'], new Headers()));
  });

  test.each([
    ['fr;q=0.5, DE', ['accept-language'], true],
    ['fr, de', ['accept-language'], false],
    ['de;q=0', ['accept-language'], false],
    ['de', ['accept-language', 'x-name'], false],
  ])('a German copy answers %s, varying on %j: %s', (languages, vary, expected) => {
    const asked = new Headers({ 'accept-language': languages });
    expect(isInFirstLanguage({ vary, headers: [['content-language', 'de']] }, asked)).toBe(expected);
  });
});
