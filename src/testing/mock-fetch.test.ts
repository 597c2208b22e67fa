import ky from 'ky';
import { afterEach, expect, test, vi } from 'vitest';
import { createClient, retry, safe } from '../client/index.js';
import { mockFetch } from './index.js';

afterEach(() => vi.useRealTimers());

const statusOf = (promise) =>
  promise.then(
    ({ status }) => status,
    () => 'unmatched',
  );

test('a route matches by method, path pattern, query and header', async () => {
  const fetch = mockFetch();
  fetch.on('get', '/towns/{name}').reply(200);
  fetch.on('GET', '/towns/{name}', { query: { days: 3, f: ['a', /^b/g] } }).reply(201);
  fetch.on('*', 'https://api.test/files/*.png', { headers: { Authorization: /^Bearer / } }).reply(202);
  fetch.on('GET', '/Tromsø (a+b).json').reply(203);
  const signed = { method: 'PUT', headers: { authorization: 'Bearer x' } };
  const cases = [
    [200, '/towns/oslo?days=3&f=a'],
    [201, '/towns/oslo?f=a&f=bc&days=3&more=1'],
    [201, '/towns/oslo?f=a&f=bc&days=3'],
    [202, 'https://api.test/files/a/b.png', signed],
    [203, '/Tromsø (a+b).json'],
    ['unmatched', '/Tromsø (a+b)xjson'],
    ['unmatched', '/towns/oslo/notes'],
    ['unmatched', '/towns/oslo', { method: 'POST' }],
    ['unmatched', 'https://other.test/files/a.png', signed],
    ['unmatched', 'https://api.test/files/a.png'],
  ];
  for (const [status, url, init] of cases) expect(await statusOf(fetch(url, init)), url).toBe(status);
});

test('replies marked once go first and in order, even to calls made together', async () => {
  const fetch = mockFetch();
  fetch.on('*', '/a').once().reply(503);
  fetch.on('*', '/a').reply(502).once();
  fetch.on('*', '/a').reply(200, { ok: true }, { ETag: '"1"' });
  const responses = await Promise.all([
    fetch('/a', { method: 'PUT', body: 'x' }),
    fetch('/a'),
    fetch('/a'),
    fetch('/a'),
  ]);
  expect(responses.map(({ status }) => status)).toEqual([503, 502, 200, 200]);
  for (const response of responses.slice(2))
    expect([await response.json(), response.headers.get('etag'), response.url]).toEqual([
      { ok: true },
      '"1"',
      'http://localhost/a',
    ]);
  fetch.verify();
});

test('a handler and the history see the whole call, from any client', async () => {
  const fetch = mockFetch();
  const route = fetch
    .on('POST', '/towns/{name}')
    .handle(({ params, body }) => Response.json({ ...params, ...body }));
  const answer = await ky.post('https://api.test/towns/a%2F%C3%B8?x=1', { fetch, json: { n: 1 } }).json();
  expect(answer).toEqual({ name: 'a/ø', n: 1 });
  expect(route.calls).toEqual(fetch.calls);
  const [{ method, url, headers, request }] = fetch.calls;
  expect([method, url.search, headers['content-type'], await request.text()]).toEqual([
    'POST',
    '?x=1',
    'application/json',
    '{"n":1}',
  ]);
});

test('a delay holds the answer, by fake timers too', async () => {
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
  const fetch = mockFetch();
  fetch.on('GET', '/a').delay(5000).reply(204);
  const answered = vi.fn();
  const call = fetch('/a').then(answered);
  await vi.advanceTimersByTimeAsync(4999);
  expect(answered).not.toHaveBeenCalled();
  await vi.advanceTimersByTimeAsync(1);
  await call;
  expect(answered).toHaveBeenCalled();
});

test('a network error and a timeout look as they do from fetch', async () => {
  const fetch = mockFetch();
  fetch.on('GET', '/down').networkError();
  fetch.on('GET', '/hang').timeout();
  await expect(fetch('/down')).rejects.toBeInstanceOf(TypeError);
  await expect(fetch('/hang', { signal: AbortSignal.timeout(5) })).rejects.toMatchObject({
    name: 'TimeoutError',
  });
  const api = createClient({ baseUrl: 'https://api.test', fetch });
  expect((await safe(api.get('/down'))).error.code).toBe('network');
  expect((await safe(api.get('/hang', { timeoutMs: 5 }))).error.code).toBe('timeout');
});

test('an unmatched call is not retried or made safe, and verify tells of it even if it was caught', async () => {
  const fetch = mockFetch();
  fetch
    .on('GET', '/towns', { query: { q: /o/ } })
    .once()
    .reply(200);
  const api = createClient({ baseUrl: 'https://api.test', fetch, use: [retry()] });
  await expect(safe(api.get('/town'))).rejects.toThrow(
    'no route for GET https://api.test/town. Its routes:\n  GET /towns {"query":{"q":"/o/"}}',
  );
  expect(fetch.calls).toHaveLength(1);
  expect(() => fetch.verify()).toThrow(/town matched no route\n.*towns.* was never called/);
});

test('a wrong route is refused where it is written', async () => {
  const fetch = mockFetch();
  expect(() => fetch.on('GET', '/a?b=1')).toThrow('a query goes in');
  expect(() => fetch.on('GET', '/a', { header: {} })).toThrow('conditions.header is not an option');
  expect(() => fetch.on('GET', '/a').reply(204, 'body')).toThrow();
  await expect(fetch('/a')).rejects.toThrow('has no answer');
});

test('a receipt from the mock is a queued write', async () => {
  const fetch = mockFetch();
  fetch.on('POST', '/a').reply(202, { holdfast: { queued: 'w1' } }, { 'Holdfast-Queued': 'w1' });
  const result = await createClient({ baseUrl: 'https://api.test', fetch }).post('/a');
  expect(result).toMatchObject({ queued: true, receipt: 'w1', data: undefined });
  await expect(result.answer()).rejects.toMatchObject({ code: 'undelivered' });
});
