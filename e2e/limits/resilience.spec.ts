import {
  expect,
  fetchFrom,
  goOffline,
  goOnline,
  readCache,
  recordEvents,
  stopWorker,
  test,
} from '../harness/index.js';
import { barrier, fetchMany, threeTabs } from './kit.js';

test('identical reads from three tabs are one request, which outlives the tab that began it', async ({
  site,
  open,
}) => {
  const { lifted, lift } = barrier();
  site.app.use((request, response) => lifted.then(() => response.send(request.headers['x-lang'] ?? 'plain')));
  site.worker({
    routes: [{ match: '/api/', budget: 'api' }],
    budgets: { api: { limit: 2, windowMs: 36e5 } },
  });
  const [first, second, third] = await threeTabs(open);
  await first.evaluate(() => void fetch('/api/x'));
  await expect.poll(() => site.arrivals('/api/')).toHaveLength(1);
  const reads = [
    fetchFrom(second, '/api/x'),
    fetchFrom(third, '/api/x'),
    fetchFrom(third, '/api/x', { headers: { 'x-lang': 'nb' } }),
  ];
  await expect.poll(() => second.evaluate(async () => (await hf.metrics()).merged)).toBe(2);
  await first.close();
  lift();

  expect((await Promise.all(reads)).map(({ text }) => text)).toEqual(['plain', 'plain', 'nb']);
  expect(site.arrivals('/api/')).toHaveLength(2);
});

test('a read made after a write does not join one from before it', async ({ site, open }) => {
  let value = 'old';
  site.app.get('/api/x', (_request, response) => value === 'new' && response.send(value));
  site.app.post('/api/x', (_request, response) => {
    value = 'new';
    response.end();
  });
  site.worker({ routes: [{ match: '/api/' }] });
  const page = await open();
  const init = { cache: 'no-store' } as const;
  await page.evaluate((init) => void fetch('/api/x', init), init);
  await expect.poll(() => site.arrivals('/api/')).toHaveLength(1);
  await fetchFrom(page, '/api/x', { method: 'POST' });

  expect((await fetchFrom(page, '/api/x', init)).text).toBe('new');
});

test('a GET and a PUT are retried past a reset and a 503, and a POST is not', async ({ site, open }) => {
  site.app.use((request, response) => {
    const attempt = site.arrivals(request.url).length;
    if (attempt === 1 && request.method !== 'POST') request.socket.resetAndDestroy();
    else response.status(attempt < 3 ? 503 : 200).send(request.body);
  });
  site.worker({ routes: [{ match: '/api/', retry: { baseMs: 10 } }] });
  const page = await open();

  expect((await fetchFrom(page, '/api/get')).status).toBe(200);
  expect(await fetchFrom(page, '/api/put', { method: 'PUT', body: 'a' })).toMatchObject({
    status: 200,
    text: 'a',
  });
  expect((await fetchFrom(page, '/api/post', { method: 'POST' })).status).toBe(503);
  expect(site.arrivals('/api/')).toHaveLength(7);
});

test('an open breaker spares the server, serves stale copies, outlives the worker and can be reset', async ({
  site,
  open,
}) => {
  let status = 200;
  site.app.use((_request, response) => response.status(status).send('text'));
  site.worker({
    routes: [{ match: '/api/', cache: 'network-first', breaker: { failures: 2, openMs: 36e5 } }],
  });
  const page = await open();
  const events = await recordEvents(page, 'breaker');
  await fetchFrom(page, '/api/stored');
  await expect.poll(() => readCache(page)).toHaveLength(1);
  status = 500;
  expect(await fetchMany(page, '/api/', 3, 1)).toEqual([500, 500, 'circuit-open']);
  await stopWorker(page);

  expect(await fetchFrom(page, '/api/stored')).toMatchObject({ status: 200, text: 'text' });
  expect(site.arrivals('/api/')).toHaveLength(3);
  expect(await page.evaluate(() => hf.breakers.list())).toMatchObject([{ key: site.url, state: 'open' }]);
  await page.evaluate(() => hf.breakers.reset());
  expect((await fetchFrom(page, '/api/x')).status).toBe(500);
  await expect.poll(events).toMatchObject([{ state: 'open' }, { state: 'closed' }]);
});

test("a route's breaker leaves other routes alone, and closes after a good probe", async ({ site, open }) => {
  site.app.use((_request, response) => response.status(site.arrivals('/api/').length > 1 ? 200 : 500).end());
  const breaker = { per: 'route', failures: 1, openMs: 500 } as const;
  site.worker({
    routes: [
      { match: '/api/a', breaker },
      { match: '/api/b', breaker },
    ],
  });
  const page = await open();
  const events = await recordEvents(page, 'breaker');
  await fetchFrom(page, '/api/a');

  expect((await fetchFrom(page, '/api/b')).status).toBe(200);
  await expect.poll(async () => (await fetchFrom(page, '/api/a')).status).toBe(200);
  await expect
    .poll(events)
    .toMatchObject(['open', 'half-open', 'closed'].map((state) => ({ key: '/api/a', state })));
});

test('being offline costs no retry, no budget and no breaker', async ({ site, open }) => {
  site.app.use((_request, response) => response.send('text'));
  site.worker({
    routes: [
      {
        match: '/api/',
        cache: 'network-first',
        budget: 'api',
        retry: true,
        breaker: { failures: 2, openMs: 36e5 },
      },
    ],
    budgets: { api: { limit: 2, windowMs: 36e5 } },
  });
  const page = await open();
  await fetchFrom(page, '/api/0');
  await expect.poll(() => readCache(page)).toHaveLength(1);
  await goOffline(page);
  expect(await fetchMany(page, '/api/', 4, 1)).toEqual([200, 'error', 'error', 'error']);
  await goOnline(page);

  expect((await fetchFrom(page, '/api/new')).status).toBe(200);
  expect(await page.evaluate(() => hf.metrics())).toMatchObject({ retries: 0, errors: 3 });
});

test('batched reads spend one request, and are cached one by one', async ({ site, open }) => {
  site.app.post('/api/batch', (request, response) => {
    const { requests } = JSON.parse(request.body);
    response.json({
      responses: requests.map(({ id, url }) => ({
        id,
        status: url.endsWith('2') ? 404 : 200,
        body: { url },
      })),
    });
  });
  site.worker(({ createWorker, batch }) => {
    const use = [batch({ url: '/api/batch', maxSize: 3, windowMs: 20_000 })];
    createWorker({
      routes: [{ match: '/api/', cache: { strategy: 'cache-first', ttlMs: 36e5 }, budget: 'api', use }],
      budgets: { api: { limit: 1, windowMs: 36e5 } },
    }).listen();
  });
  const page = await open();

  expect(await fetchMany(page, '/api/towns/', 3)).toEqual([200, 200, 404]);
  expect((await fetchFrom(page, '/api/towns/1')).text).toBe('{"url":"/api/towns/1"}');
  expect(site.arrivals('/api/')).toHaveLength(1);
});

test('a breaker that lost the connection closes as soon as any route reaches that origin', async ({
  site,
  open,
}) => {
  site.app.use((_request, response) => response.end());
  site.worker({ routes: [{ match: '/api/', breaker: { failures: 1, openMs: 36e5 } }, { match: '/other' }] });
  const page = await open();
  site.cut();
  expect(await fetchMany(page, '/api/', 2, 1)).toEqual(['error', 'circuit-open']);
  site.restore();
  await fetchFrom(page, '/other');

  expect((await fetchFrom(page, '/api/x')).status).toBe(200);
});
