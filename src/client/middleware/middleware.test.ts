import { AsyncLocalStorage } from 'node:async_hooks';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { expect, vi } from 'vitest';
import { failure, test } from '../../../e2e/client/node-site.js';
import { auth, breaker, budget, merge, ndjson, retry } from '../index.js';

test('a stage can change the request, or answer by itself', async ({ api, site }) => {
  site.app.post('/b', ({ body }, response) => response.send(`${body}`));
  const move = ({ request }, next) => next({ request: new Request(`${site.url}/b`, request) });
  expect((await api.post('/a', { body: 'kept', use: [move] })).data).toBe('kept');
  expect((await api.get('/a', { use: [async () => Response.json(7)] })).data).toBe(7);
});

test('retry repeats a PUT with its body and key, and never a POST', async ({ api, site }) => {
  site.app.all('/a', (_request, response) => response.sendStatus(site.arrivals().length === 3 ? 200 : 503));
  const retrying = api.extend({ use: [retry({ baseMs: 1 })] });
  await retrying.put('/a', { body: { n: 1 } });
  const sent = site.arrivals().map(({ body, headers }) => `${body} ${headers['idempotency-key']}`);
  expect(sent).toEqual(Array(3).fill(expect.stringMatching(/^{"n":1} \S{36}$/)));
  expect(new Set(sent).size).toBe(1);
  expect((await failure(retrying.post('/a'))).status).toBe(503);
  expect(site.arrivals()).toHaveLength(4);
});

test('merge shares identical reads, but not one that began before a write', async ({ api, site }) => {
  const held = [];
  site.app.get('/a', (_request, response) => held.push(response));
  site.app.post('/a', (_request, response) => response.end());
  const merging = api.extend({ use: [merge()] });
  const reads = [merging.get('/a'), merging.get('/a')];
  await vi.waitUntil(() => held.length, 10_000);
  await merging.post('/a');
  reads.push(merging.get('/a'));
  await vi.waitUntil(() => held.length === 2, 10_000);
  for (const [index, response] of held.entries()) response.json(index);
  expect((await Promise.all(reads)).map(({ data }) => data)).toEqual([0, 0, 1]);
});

test('merge inside auth shares no read between two tokens', async ({ api, site }) => {
  site.app.get('/me', ({ headers }, response) => response.json(headers.authorization));
  const token = new AsyncLocalStorage<string>();
  const signing = auth({
    headers: () => ({ Authorization: `${token.getStore()}` }),
    refresh: async () => {},
  });
  const merging = api.extend({ use: [signing, merge()] });
  const reads = ['ana', 'ben'].map((name) => token.run(name, () => merging.get('/me')));
  expect((await Promise.all(reads)).map(({ data }) => data)).toEqual(['ana', 'ben']);
});

test('an open breaker refuses unsent, even where a 503 is expected', async ({ api, site }) => {
  site.app.get('/a', (_request, response) => response.sendStatus(503));
  const guarded = api.extend({ use: [breaker({ failures: 2 })] });
  for (const _ of [1, 2]) await guarded.get('/a', { expect: [503] });
  const error = await failure(guarded.get('/a', { expect: [503] }));
  expect(error).toMatchObject({
    code: 'circuit-open',
    refused: 'circuit-open',
    retryAfterMs: expect.any(Number),
  });
  expect(site.arrivals()).toHaveLength(2);
});

test('a budget refuses what it has no room for, in derived clients too', async ({ api, site }) => {
  site.app.get('/a', (_request, response) => response.end());
  const paced = api.extend({ use: [budget({ name: 'api', limit: 2, windowMs: 600_000 })] });
  await paced.get('/a');
  await paced.extend({ priority: 'normal' }).get('/a');
  expect(await failure(paced.get('/a'))).toMatchObject({ code: 'rate-limited', refused: 'budget' });
  expect(site.arrivals()).toHaveLength(2);
  expect(() => budget({ limit: 1, windowMs: 1 })).toThrow('budget.name');
});

test("a budget with no limit learns the server's", async ({ api, site }) => {
  site.app.get('/a', (_request, response) => response.set('RateLimit', '"day";r=0;t=600').end());
  const paced = api.extend({ use: [budget()] });
  await paced.get('/a');
  expect((await failure(paced.get('/a'))).refused).toBe('budget');
});

test('calls that meet a 401 share one refresh, and each is sent once more', async ({ api, site }) => {
  let [token, valid] = ['old', 'new'];
  site.app.post('/a', ({ headers, body }, response) =>
    headers.authorization === valid ? response.json(+body) : response.sendStatus(401),
  );
  const refresh = vi.fn(async () => {
    token = 'new';
  });
  const signed = api.extend({ use: [auth({ headers: () => ({ Authorization: token }), refresh })] });
  const results = await Promise.all([1, 2, 3].map((body) => signed.post('/a', { body })));
  expect(results.map(({ data }) => data)).toEqual([1, 2, 3]);
  expect(refresh).toHaveBeenCalledOnce();

  valid = 'never';
  const before = site.arrivals().length;
  expect((await failure(signed.post('/a'))).status).toBe(401);
  refresh.mockRejectedValue(new Error('signed out'));
  expect((await failure(signed.post('/a'))).status).toBe(401);
  expect(site.arrivals().length - before).toBe(3);
});

test('an abort closes the connection after a garbage collection too', async ({ api, site }) => {
  setFlagsFromString('--expose-gc');
  const collectGarbage = runInNewContext('gc');
  const open = new Set();
  site.app.use(({ path }, response) => {
    open.add(path);
    response.on('close', () => open.delete(path));
    if (path === '/stream') response.write('1\n');
  });
  const controller = new AbortController();
  const { signal } = controller;
  const signed = auth({ headers: () => ({}), refresh: async () => {} });
  const stream = ndjson(api, '/stream', { signal });
  await stream.next();
  const calls = [
    api.post('/plain', { signal, body: {} }),
    api.get('/own', { signal, use: [(_context, next) => next()] }),
    api.get('/retry', { signal, use: [retry()] }),
    api.get('/all', { signal, use: [merge(), retry(), signed, breaker(), budget()] }),
    stream.next(),
  ].map(failure);
  await vi.waitUntil(() => open.size === calls.length, 10_000);

  collectGarbage();
  controller.abort();
  expect((await Promise.all(calls)).map(({ code }) => code)).toEqual(calls.map(() => 'abort'));
  await vi.waitFor(() => expect([...open]).toEqual([]), 10_000);
});
