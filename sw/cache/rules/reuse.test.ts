import { expect, test } from 'vitest';
import { checkRouteCache } from '../options.js';
import { entryOf } from './entry.js';
import { mayFallBack, modeOf, planReuse } from './reuse.js';
import { whyNotStorable } from './storable.js';

const url = 'https://app.test/a';
const WEEK = 604_800;

function stored(cache: unknown, fields: Record<string, string>) {
  const rules = checkRouteCache(cache, 'cache');
  const head = {
    url,
    vary: [],
    status: 200,
    statusText: '',
    headers: new Headers(fields),
    sentAt: 0,
    receivedAt: 0,
  };
  return { rules, entry: entryOf('key', head, new ArrayBuffer(0), rules) };
}

test.each([
  ['http', 'max-age=10', '', 9, 'serve'],
  ['http', 'max-age=10', '', 10, 'fetch'],
  ['http', 'max-age=10', '', -1, 'fetch'],
  ['http', '', '', 0, 'fetch'],
  ['http', 'max-age=10', 'max-age=5', 6, 'fetch'],
  ['http', 'max-age=10', 'min-fresh=5', 6, 'fetch'],
  ['http', 'max-age=10', 'no-cache', 1, 'fetch'],
  ['http', 'max-age=10', 'max-stale=5', 14, 'serve'],
  ['http', 'max-age=10, must-revalidate', 'max-stale', 14, 'fetch'],
  ['http', 'max-age=10, stale-while-revalidate=5, must-revalidate', '', 14, 'fetch'],
  ['cache-first', 'no-cache', '', 0, 'fetch'],
  [{ strategy: 'cache-first', ttlMs: 5000 }, 'no-cache', '', 4, 'serve'],
  ['stale-while-revalidate', 'no-cache', '', WEEK, 'refresh'],
  ['stale-while-revalidate', '', '', WEEK + 1, 'fetch'],
  ['network-first', 'max-age=10', '', 0, 'fetch'],
  ['cache-only', 'max-age=10', '', WEEK, 'serve'],
])('%j, given "%s" and asked "%s" after %i s, plans to %s', (cache, given, asked, seconds, plan) => {
  const { entry, rules } = stored(cache, { 'cache-control': given });
  const request = new Request(url, { headers: { 'cache-control': asked } });
  expect(planReuse(entry, request, modeOf(request), rules, seconds * 1000)).toBe(plan);
});

test('a copy that arrives old is still a fallback for the whole of maxStaleMs', () => {
  const { entry, rules } = stored('network-first', {
    'cache-control': 'max-age=0, must-revalidate',
    age: '9999999',
  });
  const after = (seconds: number) => mayFallBack(entry, new Request(url), 'offline', rules, seconds * 1000);
  expect([after(WEEK), after(WEEK + 1)]).toEqual([true, false]);
});

test.each([
  ['cache-first', 'max-age=10', 10],
  ['http', 'max-age=10, stale-while-revalidate=5', 15],
  ['http', 'no-cache', WEEK],
  ['network-first', 'max-age=10', WEEK + 10],
])('under %s, "%s" counts as expired for eviction after %i s', (cache, given, seconds) => {
  expect(stored(cache, { 'cache-control': given }).entry.expiresAt).toBe(seconds * 1000);
});

test.each([
  ['http', 404, '', undefined],
  ['http', 201, '', 'status'],
  ['http', 500, 'max-age=9', undefined],
  ['http', 401, 'max-age=9', 'status'],
  ['http', 429, 'max-age=9', 'status'],
  ['http', 200, 'no-store, must-understand', undefined],
  ['http', 599, 'max-age=9, no-store, must-understand', 'no-store'],
  ['cache-first', 404, 'max-age=9', 'status'],
])('under %s, a %i with "%s" is refused for: %s', (cache, status, given, reason) => {
  const response = { status, headers: new Headers({ 'cache-control': given }) };
  expect(whyNotStorable(new Request(url), response, checkRouteCache(cache, 'cache'), undefined)).toBe(reason);
});

test.each([
  ['fast', 'cache is "fast"'],
  [null, 'cache is null'],
  [{ ttlMs: 1 }, 'cache.strategy is missing'],
  [{ strategy: 'http', ttlMs: -1 }, 'cache.ttlMs is -1'],
  [{ strategy: 'http', ignoreParams: 'a' }, 'cache.ignoreParams is "a"'],
  [{ strategy: 'http', ttl: 1 }, 'cache.ttl is not an option'],
])('the option %j is refused with its path', (cache, message) => {
  expect(() => checkRouteCache(cache, 'cache')).toThrow(message);
});
