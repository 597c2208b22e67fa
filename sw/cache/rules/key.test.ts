import fc from 'fast-check';
import { expect, test } from 'vitest';
import { urlsChangedBy } from './invalidations.js';
import { entryUrl, keyPrefix, prefixOf, variantKey } from './key.js';

test.each([
  ['/a?b=%20+&utm%5Fx=1#c', ['utm_*'], '/a?b=%20+'],
  ['/a?b=1&bb=2', ['b'], '/a?bb=2'],
  ['/a?b=1', true, '/a'],
  ['/a?b=1#c?d', false, '/a?b=1'],
])('%s, ignoring %j, is filed under %s', (url, ignored, filed) => expect(entryUrl(url, ignored)).toBe(filed));

test("no user's name or token reaches into another's keys", async () => {
  const tricky = fc.string({ unit: fc.constantFrom('"', ']', '[', ',', '0', '\\', 'a'), maxLength: 6 });
  const owner = fc.oneof(fc.record({ user: tricky }), fc.record({ token: tricky }));
  const prefixFor = ({ user, token }: { user?: string; token?: string }) => {
    const request = new Request('https://app.test/a', { headers: token ? { authorization: token } : {} });
    return keyPrefix(request.url, request, { user, shared: false, readKey: undefined, sameOrigin: true });
  };
  const property = fc.asyncProperty(owner, owner, async (one, other) => {
    const prefix = await prefixFor(one);
    const key = await variantKey(prefix, ['a'], new Headers({ a: ']' }));
    expect(prefixOf(key)).toBe(prefix);
    expect(key.startsWith(await prefixFor(other))).toBe(JSON.stringify(one) === JSON.stringify(other));
  });
  await fc.assert(property, { seed: 1, numRuns: 300 });
});

test("a write's answer cannot invalidate another origin", () => {
  const headers = new Headers({ location: 'https://app.test.other.test/b', 'content-location': 'c' });
  expect([...new Set(urlsChangedBy('https://app.test/a', { url: '', headers }))]).toEqual([
    'https://app.test/a',
    'https://app.test/c',
  ]);
});
