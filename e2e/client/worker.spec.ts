import { WebSocketServer } from 'ws';
import {
  expect,
  goOffline,
  goOnline,
  readCache,
  readOutbox,
  stopWorker,
  test,
  waitUntilControlled,
} from '../harness/index.js';
import { serveClient } from './kit.js';

test.beforeEach(({ site }) => serveClient(site));

test('a read says whether it is cached, and whether stale', async ({ site, open }) => {
  site.worker({
    routes: [
      { match: '/api/fresh', cache: { strategy: 'cache-first', ttlMs: 600_000 } },
      { match: '/api/', cache: 'network-first' },
    ],
  });
  site.app.get('/api/:name', (_request, response) =>
    response.set({ 'Cache-Control': 'max-age=1', Age: '5' }).json(1),
  );
  const page = await open();
  const read = (path) =>
    page.evaluate(async (path) => {
      const { data, cached, stale } = await client.createClient({ baseUrl: '/api' }).get(path);
      return { data, cached, stale };
    }, path);

  for (const path of ['/fresh', '/old'])
    expect(await read(path)).toEqual({ data: 1, cached: false, stale: false });
  await expect.poll(() => readCache(page)).toHaveLength(2);
  site.cut();
  expect(await read('/fresh')).toEqual({ data: 1, cached: true, stale: false });
  expect(await read('/old')).toEqual({ data: 1, cached: true, stale: true });
});

test("a queued write's answer settles as the call would have, across a restart", async ({ site, open }) => {
  site.worker({ routes: [{ match: '/api/', outbox: true }] });
  site.app.post('/api/good', (_request, response) => response.status(201).json({ id: 7 }));
  site.app.post('/api/bad', (_request, response) =>
    response.status(422).type('application/problem+json').send('{"title":"No"}'),
  );
  site.app.post('/api/graphql', (_request, response) => response.json({ data: { id: 8 } }));
  const page = await open();
  await goOffline(page);
  const receipts = await page.evaluate(async () => {
    const api = client.createClient({ baseUrl: '/api' });
    window.writes = [
      await api.post('/good'),
      await client.graphql(api, '/graphql', { query: 'mutation { add }' }),
      await api.post('/bad'),
      await api.post('/dropped'),
    ];
    window.settle = (write, limits) =>
      write.answer(limits).then(
        ({ data }) => data,
        ({ code, problem }) => problem?.title ?? code,
      );
    window.answers = Promise.all(writes.map((write) => settle(write)));
    return writes.map(({ receipt }) => receipt);
  });
  expect((await readOutbox(page)).map(({ id }) => id)).toEqual(receipts);
  expect(await page.evaluate(() => settle(writes[0], { timeoutMs: 20 }))).toBe('timeout');

  await page.evaluate((id) => hf.outbox.discard(id), receipts[3]);
  await stopWorker(page);
  await goOnline(page);
  const outcomes = [{ id: 7 }, { id: 8 }, 'No', 'undelivered'];
  expect(await page.evaluate(() => answers)).toEqual(outcomes);
  // Asked only now, the answers are the same.
  expect(await page.evaluate(() => Promise.all(writes.map((write) => settle(write))))).toEqual(outcomes);
});

test("a queued write's answer says why there is none", async ({ site, open }) => {
  site.worker(({ createWorker, keepLatest }) =>
    createWorker({ routes: [{ match: '/api/', outbox: true, use: [keepLatest()] }] }).listen(),
  );
  site.app.post('/api/cut', (request, response) =>
    response
      .status(201)
      .set('Content-Length', '9')
      .write('{', () => request.socket.end()),
  );
  site.app.put('/api/draft', (_request, response) => response.status(503).set('Retry-After', '600').end());
  const page = await open();
  await page.evaluate(() => hf.user.signIn({ id: 'ana' }));
  await goOffline(page);
  await page.evaluate(async () => {
    const api = client.createClient({ baseUrl: '/api' });
    const why = (write) => write.answer().catch(({ message }) => message);
    window.cut = why(await api.post('/cut'));
    window.replaced = why(await api.put('/draft'));
    window.kept = why(await api.put('/draft'));
  });
  expect(await page.evaluate('replaced')).toContain('no longer listed');
  await goOnline(page);
  expect(await page.evaluate('cut')).toContain('delivered, body lost');
  expect(await page.evaluate('hf.user.signOut().then(() => kept)')).toContain('no longer listed');
});

test('a write that the page gave up on arrives under the key in its error', async ({ site, open }) => {
  site.worker({ routes: [{ match: '/api/', outbox: true }] });
  site.app.post('/api/slow', () => {});
  const page = await open();
  await page.evaluate(() => {
    window.leave = new AbortController();
    window.outcome = client.safe(client.createClient().post('/api/slow', { signal: leave.signal }));
  });
  await expect.poll(() => site.arrivals('/api').length).toBe(1);
  const key = await page.evaluate(async () => leave.abort() ?? (await outcome).error.idempotencyKey);
  expect(key).toMatch(/^\S{36}$/);
  expect(site.arrivals('/api')[0].headers['idempotency-key']).toBe(key);
});

test('a priority reaches a route, and no call to another origin needs a preflight', async ({
  site,
  otherSite,
  open,
}) => {
  site.worker((sw, match) => {
    const tell = async ({ priority }, next) => Response.json([priority, (await next()).status]);
    sw.createWorker({ routes: [{ match, use: [tell] }] }).listen();
  }, `${otherSite.url}/routed`);
  otherSite.app.use((_request, response) => response.set('Access-Control-Allow-Origin', '*').json('plain'));
  const page = await open();
  const results = await page.evaluate(async (baseUrl) => {
    const api = client.createClient({ baseUrl, priority: 'low' });
    const calls = [api.get('/routed'), api.post('/unrouted'), api.get('/routed#holdfast-bypass')];
    return (await Promise.all(calls)).map(({ data }) => data);
  }, otherSite.url);
  expect(results).toEqual([['low', 200], 'plain', 'plain']);
  expect(
    otherSite
      .arrivals()
      .map(({ method }) => method)
      .sort(),
  ).toEqual(['GET', 'GET', 'POST']);
});

test('a request is retried, charged and refreshed by the worker or the client, never both', async ({
  site,
  open,
}) => {
  site.worker((sw) =>
    sw
      .createWorker({
        routes: [
          { match: '/retries/', retry: { attempts: 2, baseMs: 1 } },
          { match: '/queues/', outbox: { waitMs: 0 } },
          { match: '/paced/', budget: 'api' },
          { match: '/routed/' },
        ],
        budgets: { api: { limit: 3, windowMs: 600_000 } },
        auth: { refresh: async () => ({ Authorization: 'worker' }) },
      })
      .listen(),
  );
  site.app.use('/:route/:status', ({ params }, response) => response.sendStatus(+params.status));
  const page = await open();
  const outcome = await page.evaluate(async () => {
    const { createClient, retry, budget, auth, safe } = client;
    const retrying = createClient({ use: [retry({ attempts: 3, baseMs: 1 })] });
    for (const route of ['retries', 'routed', 'unrouted']) await safe(retrying.get(`/${route}/500`));
    await safe(retrying.get('/queues/500'));

    // The two share one count, so charging twice would leave room for one call only.
    const paced = createClient({ use: [budget({ name: 'api', limit: 3, windowMs: 600_000 })] });
    const codes = [];
    for (const route of ['paced', 'paced', 'unrouted', 'paced', 'unrouted'])
      codes.push((await safe(paced.get(`/${route}/200`))).error?.code ?? 'sent');

    await hf.user.signIn({ id: 'u', headers: { Authorization: 'old' } });
    let refreshes = 0;
    const signed = createClient({ use: [auth({ headers: () => ({}), refresh: async () => refreshes++ })] });
    await safe(signed.get('/routed/401'));
    return { codes, refreshes };
  });

  const paths = ['/retries/500', '/routed/500', '/unrouted/500', '/queues/500', '/routed/401'];
  expect(paths.map((path) => site.arrivals(path).length)).toEqual([2, 3, 3, 3, 2]);
  expect(outcome).toEqual({ codes: ['sent', 'sent', 'sent', 'rate-limited', 'rate-limited'], refreshes: 0 });
});

test("the client refreshes for an origin that the worker's credentials do not go to", async ({
  site,
  otherSite,
  open,
}) => {
  site.worker((sw, match) => {
    sw.createWorker({ routes: [{ match }], auth: { refresh: async () => ({}) } }).listen();
  }, `${otherSite.url}/api`);
  const statuses = [401, 200];
  otherSite.app.use((_request, response) =>
    response.set('Access-Control-Allow-Origin', '*').sendStatus(statuses.shift()),
  );
  const page = await open();
  const status = await page.evaluate(async (url) => {
    await hf.user.signIn({ id: 'u' });
    const use = [client.auth({ headers: () => ({}), refresh: async () => {} })];
    return (await client.createClient({ use }).get(url)).status;
  }, `${otherSite.url}/api`);
  expect(status).toBe(200);
});

test('a retry that waits while the worker takes control is handed over to it', async ({ site, open }) => {
  site.worker({ routes: [{ match: '/api/', retry: { attempts: 2, baseMs: 1 } }] });
  const first = new Promise((resolve) =>
    site.app.get('/api/a', (_request, response) =>
      site.arrivals('/api').length > 1 ? response.sendStatus(500) : resolve(response),
    ),
  );
  const page = await open('/plain');
  const status = page.evaluate(async () => {
    const api = client.createClient({ use: [client.retry({ attempts: 5, baseMs: 1 })] });
    return (await client.safe(api.get('/api/a'))).error.status;
  });
  const held = await first;
  await expect(waitUntilControlled(page, { timeoutMs: 1 })).rejects.toThrow('no worker controls the page');
  await page.evaluate(() => void navigator.serviceWorker.register('/sw.js'));
  await waitUntilControlled(page);
  held.sendStatus(500);
  expect([await status, site.arrivals('/api').length]).toEqual([500, 3]);
});

test("under someone else's worker, the client does the retrying", async ({ site, open }) => {
  site.serve('/other.js', 'onactivate = (event) => event.waitUntil(clients.claim())');
  site.app.get('/api/a', (_request, response) => response.sendStatus(500));
  const page = await open('/plain');
  await page.evaluate(() => void navigator.serviceWorker.register('/other.js'));
  await waitUntilControlled(page);
  await page.evaluate(() =>
    client.safe(client.createClient({ use: [client.retry({ baseMs: 1 })] }).get('/api/a')).then(() => {}),
  );
  expect(site.arrivals('/api')).toHaveLength(3);
});

test("a socket's message empties the cache before its listener reads again", async ({ site, open }) => {
  const server = new WebSocketServer({ host: '127.0.0.1', port: 0 });
  server.on('connection', (peer) => peer.on('message', (message) => peer.send(message)));
  site.worker({ routes: [{ match: '/api/', cache: { strategy: 'cache-first', ttlMs: 600_000 } }] });
  site.app.get('/api/a', (_request, response) => response.json(site.arrivals('/api').length));
  const page = await open();
  await page.evaluate(() => fetch('/api/a').then((response) => response.json()));
  await expect.poll(() => readCache(page)).toHaveLength(1);

  const reread = page.evaluate(
    (url) =>
      new Promise((resolve, onError) => {
        const onMessage = async () => resolve(await (await fetch('/api/a')).json());
        client
          .socket(url, { invalidates: (changed) => ({ url: changed }), onMessage, onError })
          .send('/api/a');
      }),
    `ws://127.0.0.1:${server.address().port}`,
  );
  expect(await reread.finally(() => server.close())).toBe(2);
});
