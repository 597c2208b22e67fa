import { expect, test } from 'vitest';
import { CONFIG_PARAMETER, optionsFrom, workerUrl } from './attributes.js';

test('patterns are split on any white space, and the routes of data-config come first', () => {
  const { routes } = optionsFrom({
    cache: ' /a/\n\t/b/ ',
    outbox: '/a/notes',
    config: '{"routes":[{"match":"/c"}]}',
  });

  expect(routes).toEqual([
    { match: '/c' },
    { match: '/a/notes', methods: ['POST', 'PUT', 'PATCH', 'DELETE'], outbox: true },
    { match: '/a/', cache: 'network-first' },
    { match: '/b/', cache: 'network-first' },
  ]);
});

test("the configuration crosses the worker's URL unchanged, beside the script's own query", () => {
  const attributes = { cache: '/a?b=1&c=%2F+ü' };
  const url = new URL(workerUrl(attributes, 'https://app.test/holdfast.js?v=2'));

  expect(JSON.parse(url.searchParams.get(CONFIG_PARAMETER))).toEqual(optionsFrom(attributes));
  expect(url.searchParams.get('v')).toBe('2');
});

test('the user is no part of the configuration', () => {
  const urlFor = (user) => workerUrl({ cache: '/api/', user }, 'https://app.test/holdfast.js');
  expect(urlFor('ana')).toBe(urlFor('ben'));
});

test('data-ignore-no-store needs data-user, which may be empty and stays out of the URL', () => {
  const urlFor = (more) => workerUrl({ shell: '', ...more }, 'https://app.test/holdfast.js');
  expect(() => urlFor({ ignoreNoStore: '' })).toThrow(/needs data-user.*sign-out/);
  expect(urlFor({ ignoreNoStore: '', user: '' })).toBe(urlFor({ ignoreNoStore: 'true', user: 'ana' }));
  expect(urlFor({ ignoreNoStore: '', user: '' })).not.toBe(urlFor({}));
  expect(urlFor({ ignoreNoStore: 'false' })).toBe(urlFor({}));
});

test.each([
  [{ shell: '', ignoreNoStore: 'no' }, /is "no"/],
  [{ outbox: '/a/', ignoreNoStore: '' }, /needs data-shell or data-cache/],
  [{ worker: '/sw.js', ignoreNoStore: '' }, /data-ignore-no-store has no effect/],
])('%j is refused', (attributes, message) => {
  expect(() => workerUrl({ ...attributes, user: 'ana' }, 'https://app.test/holdfast.js')).toThrow(message);
});

test('a configuration too long for a URL is refused', () => {
  expect(() => workerUrl({ cache: `/${'a'.repeat(7000)}` }, 'https://app.test/holdfast.js')).toThrow(
    /data-worker/,
  );
});

test.each([
  [{ adapters: 'soap' }, /data-adapters names "soap".*Use one of/],
  [{ adapters: 'constructor' }, /names "constructor"/],
  [{ adapters: ' ' }, /data-adapters is empty/],
  [{ config: '{"adapters":{"soap":{}}}' }, /data-config.adapters names "soap"/],
  [{ config: '{"adapters":["rest"]}' }, /data-config.adapters is a list/],
  [{ config: 'null' }, /data-config is null/],
  [{ adapters: 'rest', worker: '/sw.js' }, /data-adapters has no effect/],
])('the adapters of %j are refused', (attributes, message) => {
  expect(() => workerUrl(attributes, 'https://app.test/holdfast.js')).toThrow(message);
});

test('data-config gives an adapter its options, which are checked in the page', () => {
  const config = (options) => JSON.stringify({ adapters: { rest: options } });
  expect(optionsFrom({ adapters: 'rest' }).adapters).toEqual({ rest: {} });
  expect(optionsFrom({ adapters: 'rest', config: config({ idField: 'sku' }) }).adapters).toEqual({
    rest: { idField: 'sku' },
  });
  expect(() => optionsFrom({ config: config({ idField: 7 }) })).toThrow('rest.idField is 7');
});

test('as JSX writes them, "true" is the bare attribute and "false" is none', () => {
  const urlFor = (attributes) => workerUrl(attributes, 'https://app.test/holdfast.js');
  const off = { shell: 'false', cache: 'false', outbox: 'false', offline: 'false', adapters: 'false' };
  expect(urlFor({ shell: 'true' })).toBe(urlFor({ shell: '' }));
  expect(urlFor(off)).toBe(urlFor({}));
  expect(urlFor({ ...off, worker: '/sw.js' })).toBe('/sw.js');
  expect(() => urlFor({ outbox: 'true' })).toThrow(/data-outbox is empty/);
});
