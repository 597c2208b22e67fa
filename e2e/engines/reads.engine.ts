import { dropInPage, expect, fetchFrom } from '../harness/index.js';
import { test } from './fixtures.js';

const storedCount = (tab) => tab.evaluate(async () => (await hf.cache.entries()).length);

test('offline, a read gets its stored copy and says so; one never stored fails', async ({ site, open }) => {
  site.app.get('/api/town', (_request, response) => response.json({ name: 'Tromsø' }));
  site.serve('/', dropInPage({ cache: '/api/' }));
  const tab = await open();
  expect((await fetchFrom(tab, '/api/town')).headers['cache-status']).toMatch(/^holdfast; fwd=/);
  await expect.poll(() => storedCount(tab)).toBe(1);

  site.cut();
  expect(await fetchFrom(tab, '/api/town')).toMatchObject({
    status: 200,
    text: '{"name":"Tromsø"}',
    headers: { 'cache-status': expect.stringMatching(/^holdfast; hit;.*detail=/), age: expect.any(String) },
  });
  expect(await tab.evaluate(() => fetch('/api/other').catch(({ name }) => name))).toBe('TypeError');
});

test('the queries of a POSTed batch are found offline one by one, and a mutation is queued', async ({
  site,
  open,
}) => {
  site.app.post('/graphql', (_request, response) => response.json([{ data: { a: 1 } }, { data: { b: 2 } }]));
  const config = { adapters: { trpc: { path: '/rpc' } } };
  site.serve('/', dropInPage({ cache: '/graphql', outbox: '/graphql /rpc/', config }));
  const tab = await open();
  const headers = { 'Content-Type': 'application/json' };
  const post = async (url, json) =>
    JSON.parse((await fetchFrom(tab, url, { method: 'POST', headers, body: JSON.stringify(json) })).text);
  await post('/graphql', [{ query: '{ a }' }, { query: '{ b }' }]);
  await expect.poll(() => storedCount(tab)).toBe(2);

  site.cut();
  expect(await post('/graphql', { query: '{ b }' })).toEqual({ data: { b: 2 } });
  expect(await post('/graphql', [{ query: '{ c }' }, { query: '{ a }' }])).toEqual([
    { errors: expect.any(Array) },
    { data: { a: 1 } },
  ]);
  expect((await post('/graphql', { query: 'mutation { add }' })).data).toEqual({ add: null });
  expect(await post('/rpc/notes.add', {})).toEqual({ result: { data: null } });
});
