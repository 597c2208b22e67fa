import { runInNewContext } from 'node:vm';
import fc from 'fast-check';
import { expect, vi } from 'vitest';
import { z } from 'zod';
import { failure, test } from '../../../e2e/client/node-site.js';
import { createClient, resource } from '../index.js';
import { buildUrl } from './url.js';

test.beforeEach(({ site }) => {
  site.app.all('/hang', () => {});
  site.app.use((request, response) => response.json({ method: request.method, url: request.url }));
});

test('each method reaches the server under the base URL', async ({ site }) => {
  for (const [baseUrl, path] of [
    ['/v1', '/a'],
    ['/v1/', '/a'],
    ['/v1', 'a'],
    ['/v1', '//a'],
  ]) {
    const api = createClient({ baseUrl: site.url + baseUrl });
    for (const method of ['get', 'post', 'put', 'patch', 'delete'])
      expect((await api[method](path)).data).toEqual({ method: method.toUpperCase(), url: '/v1/a' });
    expect(await api.head(path, { schema: z.string() })).toMatchObject({ data: undefined, status: 200 });
  }
});

test('any text stays one path segment, and one value in the query', () => {
  const value = fc.string({ unit: 'grapheme', minLength: 1 }).filter((text) => !/^\.\.?$/.test(text));
  fc.assert(
    fc.property(fc.oneof(value, fc.constantFrom('../x', 'a/b?c#d', '%2e%2e', '{b}', '$&', 'a+b &=')), (a) => {
      const url = buildUrl('/x/{a}/y', { baseUrl: 'https://api.test/v1', params: { a }, query: { [a]: a } });
      expect(url.pathname.split('/').map(decodeURIComponent)).toEqual(['', 'v1', 'x', a, 'y']);
      expect([...url.searchParams]).toEqual([[a, a]]);
    }),
    { seed: 7 },
  );
});

test('a parameter that would name another resource is refused unsent', async ({ api, site }) => {
  for (const id of ['', '.', '..', undefined, null, {}, [], Number.NaN])
    expect((await failure(api.delete('/notes/{id}', { params: { id } }))).message).toContain('params.id is');
  expect(site.arrivals()).toEqual([]);
});

test('a query holds lists, dates and objects, and leaves out what is missing', async ({ api }) => {
  const urlFor = async (query, arrayFormat) => (await api.get('/q?own=1', { query, arrayFormat })).data.url;
  const query = { a: [1, 'x,y', null], none: null, gone: undefined, empty: [], zero: 0, no: false };
  expect(await urlFor(query)).toBe('/q?own=1&a=1&a=x%2Cy&zero=0&no=false');
  expect(await urlFor({ own: 2 })).toBe('/q?own=2');
  await expect(urlFor({ id: new Set([1]) })).rejects.toThrow('query.id');
  expect(await urlFor(query, 'comma')).toBe('/q?own=1&a=1,x%2Cy&zero=0&no=false');
  expect(await urlFor({ a: [1, 2] }, 'brackets')).toBe('/q?own=1&a%5B%5D=1&a%5B%5D=2');
  expect(decodeURIComponent(await urlFor({ at: new Date(0), f: { b: [{ c: 1 }] } }))).toBe(
    '/q?own=1&at=1970-01-01T00:00:00.000Z&f[b][0][c]=1',
  );
});

test('a body goes as JSON, unless fetch has a form for it', async ({ api, site }) => {
  const bytes = new Uint8Array([0, 255]);
  const cases = [
    [{ a: 'ø' }, 'application/json', '{"a":"ø"}'],
    [null, 'application/json', 'null'],
    ['hi', 'text/plain;charset=UTF-8', 'hi'],
    [new URLSearchParams({ a: 'b c' }), 'application/x-www-form-urlencoded;charset=UTF-8', 'a=b+c'],
    [bytes, undefined, bytes],
    [bytes.buffer, undefined, bytes],
    // As from another frame.
    [runInNewContext('new Uint8Array([0, 255]).buffer'), undefined, bytes],
    [new File([bytes], 'a.png', { type: 'image/png' }), 'image/png', bytes],
    [new Blob([bytes], { type: 'image/png' }), 'image/png', bytes],
    [new Blob([bytes]).stream(), undefined, bytes],
  ];
  for (const [body, type, content] of cases) {
    await api.post('/a', { body });
    const { headers, body: got } = site.arrivals().at(-1);
    expect([headers['content-type'], got]).toEqual([type, Buffer.from(content)]);
  }
});

test("a form keeps its boundary, whatever the client's Content-Type", async ({ api, site }) => {
  const body = new FormData();
  body.set('photo', new Blob(['png']), 'a.png');
  await api.extend({ headers: { 'Content-Type': 'application/json' } }).post('/a', { body });
  const [arrival] = site.arrivals();
  const form = await new Response(arrival.body, { headers: arrival.headers }).formData();
  expect(await form.get('photo').text()).toBe('png');
});

test('a derived client adds to its parent, and leaves it as it was', async ({ api, site }) => {
  const order = [];
  const step = (name) => (_context, next) => order.push(name) && next();
  const parent = api.extend({
    headers: { 'X-A': 1, 'X-B': 1 },
    query: { key: 'k', n: 1 },
    use: [step('parent')],
  });
  const preset = { headers: { 'x-a': 2, 'x-b': null }, query: { n: 2 }, use: [step('child')] };

  await parent.extend(preset).get('/a?key=own', { query: { n: undefined }, use: [step('call')] });
  await parent.get('/a');
  expect(site.arrivals().map(({ url, headers }) => [url, headers['x-a'], headers['x-b']])).toEqual([
    ['/a?key=own&n=2', '2', undefined],
    ['/a?key=k&n=1', '1', '1'],
  ]);
  expect(order).toEqual(['parent', 'child', 'call', 'parent']);
});

test('a wrong option is refused by name, and nothing is sent', async ({ api, site }) => {
  const circular = {};
  circular.self = circular;
  const cases = [
    [() => api.post('/a', { json: {} }), 'options.json is not an option'],
    [() => api.get('/a', { timeoutMs: -1 }), 'options.timeoutMs is -1'],
    [() => api.get('/a', { priority: 'urgent' }), 'high,normal,low'],
    [() => api.get('/a', { schema: {} }), 'Standard Schema'],
    [() => api.get('/a', { query: new URLSearchParams('a=1') }), 'a plain object'],
    [() => api.get('/a', { headers: { 'a b': 1 } }), 'cannot be sent'],
    [() => api.get('/a', { body: {} }), 'cannot be sent'],
    [() => api.post('/a', { body: circular }), 'cannot be sent'],
    [() => api.get(`${site.url.replace('http', 'https')}/a`), 'is not the origin of baseUrl'],
    [() => createClient().get('/a'), 'Give a baseUrl'],
    [async () => createClient({ baseUrl: 'localhost:3000' }), 'options.baseUrl'],
    [async () => createClient({ idempotencyKey: 'one' }), "true, false or 'quoted'"],
  ];
  for (const [call, message] of cases)
    expect(await failure(call())).toMatchObject({
      code: 'config',
      message: expect.stringContaining(message),
    });
  expect(site.arrivals()).toEqual([]);
});

test('a write that timed out can be repeated under its key, and other writes get their own', async ({
  api,
  site,
}) => {
  const error = await failure(api.post('/hang', { timeoutMs: 20 }));
  expect(error).toMatchObject({ code: 'timeout', remedy: expect.stringContaining('idempotencyKey') });
  const controller = new AbortController();
  const aborted = failure(api.post('/hang?2', { signal: controller.signal }));
  await vi.waitUntil(() => site.arrivals('/hang?2').length, 10_000);
  controller.abort('left the page');
  const key = site.arrivals('/hang?2')[0].headers['idempotency-key'];
  expect(await aborted).toMatchObject({ code: 'abort', cause: 'left the page', idempotencyKey: key });
  expect(key).not.toBe(error.idempotencyKey);

  await api.post('/a', { idempotencyKey: error.idempotencyKey });
  await api.post('/a', { headers: { 'Idempotency-Key': 'mine' } });
  await api.post('/a', { idempotencyKey: false });
  await api.get('/a');
  expect(site.arrivals('/a').map(({ headers }) => headers['idempotency-key'])).toEqual([
    expect.stringMatching(new RegExp(`^(?=.{36}$)${error.idempotencyKey}`)),
    'mine',
    undefined,
    undefined,
  ]);
});

test('a quoted key is a string of Structured Fields, and is repeated as it is', async ({ site }) => {
  const api = createClient({ baseUrl: site.url, idempotencyKey: 'quoted' });
  const { idempotencyKey } = await failure(api.post('/hang', { timeoutMs: 20 }));
  await api.post('/a', { idempotencyKey });
  await api.post('/a');
  await api.get('/a');
  const [repeated, next, read] = site.arrivals('/a').map(({ headers }) => headers['idempotency-key']);
  expect([repeated, read]).toEqual([idempotencyKey, undefined]);
  expect(next).not.toBe(repeated);
  for (const key of [repeated, next]) expect(key).toMatch(/^"[\w-]{36}"$/);
});

test('a signal is obeyed before the call and in a stuck stage, and is let go afterwards', async ({
  api,
  site,
}) => {
  expect((await failure(api.get('/a', { signal: AbortSignal.abort() }))).code).toBe('abort');
  const use = [() => new Promise(() => {})];
  expect((await failure(api.get('/a', { use, signal: AbortSignal.timeout(5) }))).code).toBe('timeout');
  expect(site.arrivals()).toEqual([]);

  const { signal } = new AbortController();
  await api.get('/a', { signal });
  expect((await import('node:events')).getEventListeners(signal, 'abort')).toEqual([]);
});

test('a priority reaches middleware, and never the server', async ({ api, site }) => {
  const seen = [];
  await api.get('/a', { priority: 'low', use: [({ priority }, next) => seen.push(priority) && next()] });
  expect([seen, site.arrivals()[0].headers['holdfast-priority']]).toEqual([['low'], undefined]);
});

test('a resource makes the six usual calls', async ({ api }) => {
  const notes = resource(api, '/users/{user}/notes/{id}/');
  const options = { params: { user: 'u' } };
  const results = await Promise.all([
    notes.list(options),
    notes.get('a/b', options),
    notes.create({}, options),
    notes.replace(1, {}, options),
    notes.update(1, {}, options),
    notes.delete(1, options),
  ]);
  expect(results.map(({ data }) => `${data.method} ${data.url.replace('/users/u', '')}`)).toEqual([
    'GET /notes/',
    'GET /notes/a%2Fb/',
    'POST /notes/',
    'PUT /notes/1/',
    'PATCH /notes/1/',
    'DELETE /notes/1/',
  ]);
  expect(() => resource(api, '/notes')).toThrow('/notes/{id}');
});
