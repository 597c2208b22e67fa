import {
  bundle,
  dropInPage,
  expect,
  fetchFrom,
  packagePage,
  recordEvents,
  rejection,
  stopWorker,
  test,
} from '../harness/index.js';
import { barrier, burst, count, fetchMany } from './kit.js';

const hourly = (limit) => ({ limit, windowMs: 36e5 });
const oneBudget = (api, route = {}) => ({
  routes: [{ match: '/api/', budget: 'api', ...route }],
  budgets: { api },
});
const ok = (_request, response) => response.json({});
const remaining = (page) => page.evaluate(async () => (await hf.budgets.list())[0].limits[0].remaining);

test('tabs and acquire spend one ledger, which outlives the worker and is published', async ({
  site,
  open,
}) => {
  site.app.use(ok);
  site.worker(oneBudget(hourly(5)));
  const [first, second] = [await open(), await open()];
  const events = await recordEvents(second, 'budget');
  await fetchMany(first, '/api/', 2);
  await expect
    .poll(async () => (await events()).at(-1))
    .toMatchObject({ name: 'api', limits: [{ remaining: 3 }], inFlight: 0 });
  await stopWorker(first);
  await second.evaluate(() => hf.budgets.acquire('api'));

  expect(await fetchMany(second, '/api/', 3, 1)).toEqual([200, 200, 'budget']);
  expect(await rejection(first, "hf.budgets.acquire('api')")).toMatchObject({ code: 'rate-limited' });
  expect(await rejection(first, "hf.budgets.acquire('other')")).toMatchObject({ code: 'not-found' });
});

test("a tab that the worker does not control acquires from the worker's ledger", async ({
  site,
  open,
  page,
}) => {
  site.app.use(ok);
  site.worker(oneBudget(hourly(3)), undefined, '/app/sw.js');
  site.serve('/app/', packagePage({ worker: '/app/sw.js' }));
  site.serve('/', '<script src="/outside.js"></script>');
  const options = JSON.stringify({ name: 'api', scope: '/app/', ...hourly(3) });
  site.serve(
    '/outside.js',
    bundle(`import { budget } from 'holdfast-sw/client'; self.api = budget(${options})`),
  );
  const inside = await open('/app/');
  await page.goto(site.url);
  expect(await page.evaluate(() => navigator.serviceWorker.controller)).toBeNull();

  await fetchMany(inside, '/api/', 1);
  await page.evaluate('api.acquire()');
  expect(await fetchMany(inside, '/api/', 2, 1)).toEqual([200, 'budget']);
  expect(await rejection(page, 'api.acquire()')).toMatchObject({ code: 'rate-limited' });
});

test('a spent budget gives a stale copy or a receipt, and hits cost nothing', async ({ site, open }) => {
  site.app.use(ok);
  site.worker({
    routes: [
      { match: '/api/fresh', cache: { strategy: 'cache-first', ttlMs: 36e5 }, budget: 'api' },
      { match: '/api/', cache: 'network-first', outbox: true, budget: 'api' },
    ],
    budgets: { api: hourly(2) },
  });
  const page = await open();
  for (const path of ['fresh', 'fresh', 'fresh', 'stale']) await fetchFrom(page, `/api/${path}`);

  expect((await fetchFrom(page, '/api/stale')).headers['cache-status']).toContain('hit');
  expect((await fetchFrom(page, '/api/notes', { method: 'POST', body: 'a' })).status).toBe(202);
  expect(site.arrivals('/api/').map(({ url }) => url)).toEqual(['/api/fresh', '/api/stale']);
  const metrics = await page.evaluate(() => hf.metrics());
  expect(metrics).toMatchObject({
    requests: 6,
    hits: 3,
    misses: 2,
    queued: 1,
    hitRatio: 0.6,
    routes: { '/api/fresh': { requests: 3 } },
  });
  expect(metrics.p99Ms).toBeGreaterThan(0);
  await stopWorker(page);
  expect(await page.evaluate(() => hf.metrics())).toEqual(metrics);
});

test('a budget is changed and removed at run time, for good', async ({ site, open }) => {
  site.app.use(ok);
  site.worker(oneBudget({ ...hourly(1), maxWaitMs: 0 }));
  const page = await open();
  await fetchFrom(page, '/api/a');
  await page.evaluate(() => hf.budgets.set('api', [{ limit: 2, windowMs: 20_000 }]));
  await stopWorker(page);
  expect(await fetchMany(page, '/api/', 2, 1)).toEqual([200, 'budget']);
  expect(await rejection(page, "hf.budgets.set('api', { limit: -1 })")).toMatchObject({ code: 'argument' });

  await page.evaluate(() => hf.budgets.remove('api'));
  await stopWorker(page);
  expect(await fetchMany(page, '/api/', 3)).toEqual([200, 200, 200]);
  expect(await page.evaluate(() => hf.budgets.list())).toEqual([]);
});

test("an anonymous visitor's quota does not hold the user who signs in", async ({ site, open }) => {
  site.app.use((_request, response) =>
    response.set({ 'RateLimit-Remaining': 0, 'RateLimit-Reset': 600 }).end(),
  );
  site.worker({ routes: [{ match: '/api/' }] });
  const page = await open();
  expect(await fetchMany(page, '/api/', 2, 1)).toEqual([200, 'budget']);
  await page.evaluate(() => hf.user.signIn({ id: 'ana' }));
  expect(await fetchMany(page, '/api/', 1)).toEqual([200]);
});

test("a 429 pauses the drop-in's other tabs and routes, until its user signs out", async ({ site, open }) => {
  site.app.get('/api/x', (_request, response) => response.status(429).set('Retry-After', '600').end());
  site.serve('/', dropInPage({ cache: '/api/', outbox: '/api/x' }));
  const [first, second] = [await open(), await open()];
  await fetchFrom(first, '/api/x');

  expect((await fetchFrom(second, '/api/x')).headers).toMatchObject({ 'holdfast-refused': 'budget' });
  await second.evaluate(() => hf.user.signOut());
  await fetchFrom(second, '/api/x');
  expect(site.arrivals('/api/')).toHaveLength(2);
});

test('under a concurrency cap, requests go by priority and tabs take turns', async ({ site, open }) => {
  const { lifted, lift } = barrier();
  site.app.use((request, response) => lifted.then(() => ok(request, response)));
  site.worker(oneBudget({ concurrency: 1 }));
  const [first, second] = [await open(), await open()];
  const waiting = () => first.evaluate(async () => (await hf.budgets.list())[0].waiting);
  const work = [fetchMany(first, '/api/a', 4)];
  await expect.poll(waiting).toBe(3);
  work.push(fetchMany(second, '/api/b', 2));
  await expect.poll(waiting).toBe(5);
  work.push(fetchFrom(first, '/api/h', { headers: { 'Holdfast-Priority': 'high' } }));
  await expect.poll(waiting).toBe(6);
  lift();
  await Promise.all(work);

  expect(
    site
      .arrivals('/api/')
      .map(({ url }) => url[5])
      .join(''),
  ).toBe('ahababa');
  expect((await first.evaluate(() => hf.metrics())).waitedMs).toBeGreaterThan(0);
});

test('a request that was in flight when the worker died counts, and holds nothing up', async ({
  site,
  open,
}) => {
  // Chromium may hand the request to the next worker, and then it is answered.
  site.app.get('/api/hang', (_request, response) => site.arrivals('/api/hang').length > 1 && response.end());
  site.app.use(ok);
  site.worker(oneBudget({ ...hourly(5), concurrency: 1 }));
  const page = await open();
  await page.evaluate(() => void fetch('/api/hang').catch(() => {}));
  await expect.poll(() => site.arrivals('/api/hang')).toHaveLength(1);
  await stopWorker(page);

  expect((await fetchFrom(page, '/api/next')).status).toBe(200);
  await expect.poll(async () => (await remaining(page)) + site.arrivals('/api/').length).toBe(5);
});

test('pages with no worker share the ledger, and one that closes holds nothing up', async ({
  site,
  context,
}) => {
  site.app.get('/api/hang', () => {});
  site.app.use(ok);
  site.serve('/', '<script src="/paced.js"></script>');
  site.serve('/paced.js', bundle("import { paceFetch } from './e2e/limits/paced-fetch.ts'; paceFetch()"));
  const tabs = await Promise.all([1, 2, 3].map(() => context.newPage()));
  await Promise.all(tabs.map((tab) => tab.goto(site.url)));
  const doomed = tabs.pop();
  await doomed.evaluate(() => void fetch('/api/hang'));
  await expect.poll(() => site.arrivals('/api/hang')).toHaveLength(1);
  const results = burst(tabs, '/api/items/', 6);
  await doomed.close();

  expect([count(await results, 200), count(await results, 'budget')]).toEqual([7, 5]);
});

test('when storage fails, requests go on and the budget still holds', async ({ site, open }) => {
  site.app.use(ok);
  site.worker(
    ({ createWorker }, options) => {
      const { put } = IDBObjectStore.prototype;
      IDBObjectStore.prototype.put = function (...args) {
        if (this.name === 'accounts') throw new DOMException('Full.', 'QuotaExceededError');
        return put.apply(this, args);
      };
      createWorker(options).listen();
    },
    oneBudget(hourly(3)),
  );

  expect(await fetchMany(await open(), '/api/', 4, 1)).toEqual([200, 200, 200, 'budget']);
});
