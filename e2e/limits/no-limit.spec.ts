import { dropInPage, expect, stopWorker, test } from '../harness/index.js';
import { count, fetchMany } from './kit.js';

const waitedMs = async (page) => (await page.evaluate(() => hf.metrics())).waitedMs;

test('a server that shows no limit holds only the first burst, whatever the path, worker or user', async ({
  site,
  open,
}) => {
  site.app.use('/api/', (_request, response) => setTimeout(() => response.json({}), 20));
  site.serve('/', dropInPage({ cache: '/api/' }));
  const page = await open();
  await fetchMany(page, '/api/items/', 8);
  const atFirst = await waitedMs(page);
  await stopWorker(page);
  await fetchMany(page, '/api/towns/', 30);
  await page.evaluate(() => hf.user.signIn({ id: 'ana' }));
  await fetchMany(page, '/api/notes/', 30);

  expect(atFirst).toBeGreaterThan(0);
  expect(await waitedMs(page)).toBe(atFirst);
});

test('with slowStart, a later burst is held too', async ({ site, open }) => {
  site.app.use('/api/', (_request, response) => setTimeout(() => response.json({}), 100));
  site.serve('/', dropInPage({ cache: '/api/', config: { slowStart: true } }));
  const page = await open();
  await fetchMany(page, '/api/items/', 1);
  await fetchMany(page, '/api/items/1', 18);

  expect(await waitedMs(page)).toBeGreaterThan(0);
});

test('an id that always gets a 429 does not slow the others, also after a stop', async ({ site, open }) => {
  site.app.get('/api/items/:id', ({ params }, response) =>
    response.status(params.id === '3' ? 429 : 200).end(),
  );
  site.serve('/', dropInPage({ cache: '/api/' }));
  const page = await open();
  const results = await fetchMany(page, '/api/items/', 10, 1);
  await stopWorker(page);
  for (const width of [10, 1, 10]) results.push(...(await fetchMany(page, '/api/items/', 10, width)));

  expect([count(results, 200), count(results, 429)]).toEqual([36, 4]);
  expect(await waitedMs(page)).toBe(0);
});
