import { expect, stopWorker } from '../harness/index.js';
import { endpoint, outcome, storedPaths, test, text } from './origin.js';

test('a page in place of data reaches the app, and never replaces or removes the copy', async ({
  site,
  cached,
}) => {
  const api = endpoint(site, '/api/:name', { 'Content-Type': 'application/json' });
  site.app.get('/login', (_request, response) => response.send('Log in'));
  const page = await cached('network-first');
  const impostors = {
    home: [200, { 'Content-Type': 'text/html' }],
    portal: [200, { 'Content-Type': 'text/html', 'Cache-Control': 'no-store' }],
    login: [302, { Location: '/login' }],
  } as const;
  for (const name in impostors) await text(page, `/api/${name}`);
  for (const [name, [status, headers]] of Object.entries(impostors)) {
    Object.assign(api, { status, headers });
    expect(await text(page, `/api/${name}`)).toBe(status === 302 ? 'Log in' : 'v2');
  }
  Object.assign(api, { status: 200, headers: { 'Content-Type': 'text/html' } });
  const asksForJson = { headers: { Accept: 'application/json' } };
  expect(await outcome(page, '/api/cold', asksForJson)).toMatch(/^v1 .*detail=html$/);
  for (const version of ['v1', 'v2']) expect(await text(page, '/api/fragment')).toBe(version);
  await storedPaths(page);

  site.cut();
  for (const name in impostors) expect(await text(page, `/api/${name}`)).toBe('v1');
  expect(await text(page, '/api/fragment')).toBe('v2');
});

test("a redirect's target is stored by the rules of its own route", async ({ site, cached }) => {
  site.app.get('/api/latest/:name', ({ params }, response) =>
    response.redirect(`/api/notes/${params.name}?via=latest`),
  );
  endpoint(site, '/api/notes/secret', { 'Cache-Control': 'no-store' });
  endpoint(site, '/api/notes/:id');
  const page = await cached(
    { strategy: 'cache-first', shared: true, ignoreNoStore: true },
    {
      routes: [
        { match: '/api/notes/', cache: { strategy: 'cache-first', tags: ['notes'], ignoreParams: ['via'] } },
      ],
    },
  );
  for (const erase of ['cache.invalidate({ tag: "notes" })', 'user.signOut()']) {
    for (const name of ['secret', '7']) await text(page, `/api/latest/${name}`);
    await expect.poll(() => storedPaths(page)).toEqual(['/api/latest/7', '/api/notes/7']);
    expect(await outcome(page, '/api/notes/7')).toContain('; hit');
    await page.evaluate(`hf.${erase}`);
    expect(await storedPaths(page)).toEqual([]);
  }
});

test('a cache-busting parameter always reaches the server, and offline finds the latest copy', async ({
  site,
  cached,
}) => {
  endpoint(site, '/api/a');
  const page = await cached('cache-first');
  const now = Date.now();
  expect(await text(page, `/api/a?q=1&_=${now}`)).toBe('v1');
  expect(await text(page, `/api/a?q=1&_=${now}`)).toBe('v1');
  expect(await text(page, `/api/a?q=1&_=${now + 1}`)).toBe('v2');
  expect(site.arrivals('/api/a').at(-1).url).toBe(`/api/a?q=1&_=${now + 1}`);
  expect(await storedPaths(page)).toEqual(['/api/a?q=1']);
  await stopWorker(page);
  site.cut();
  for (const query of [`q=1&_=${now + 2}`, `t=${Date.now()}&q=1`, 'q=1&nocache=0.5371', 'q=1'])
    expect(await outcome(page, `/api/a?${query}`)).toMatch(/^v2 .*detail=offline$/);
  for (const query of [`q=2&_=${now}`, `q=1&since=${now}`, 'q=1&t=1600000000000'])
    await expect(text(page, `/api/a?${query}`)).rejects.toThrow('Failed to fetch');
});

test('without ignoreBusters each URL has a copy of its own, which is still found with it', async ({
  site,
  cached,
}) => {
  endpoint(site, '/api/a');
  const page = await cached({ strategy: 'cache-first', ignoreBusters: false });
  for (const path of ['/api/a?_=1', '/api/a?_=2']) await text(page, path);
  expect(await storedPaths(page)).toEqual(['/api/a?_=1', '/api/a?_=2']);

  site.worker(({ createWorker }) => {
    createWorker({ routes: [{ match: '/api/', cache: 'cache-first' }] }).listen();
    skipWaiting();
  });
  await page.evaluate(async () => {
    const changed = new Promise((resolve) =>
      navigator.serviceWorker.addEventListener('controllerchange', resolve),
    );
    await (await navigator.serviceWorker.ready).update();
    await changed;
  });
  site.cut();
  expect([await text(page, '/api/a?_=1'), await text(page, '/api/a?_=2')]).toEqual(['v1', 'v2']);
  await page.evaluate(() => hf.cache.invalidate({ url: '/api/a?_=1' }));
  expect(await storedPaths(page)).toEqual(['/api/a?_=2']);
});

test('a login page that comes behind a served copy is not hidden from the next read', async ({
  site,
  cached,
}) => {
  const api = endpoint(site, '/api/a', { 'Content-Type': 'application/json' });
  const page = await cached('stale-while-revalidate');
  await text(page, '/api/a');
  Object.assign(api, { body: 'Log in', headers: { 'Content-Type': 'text/html' } });
  await expect.poll(() => text(page, '/api/a')).toBe('Log in');
  site.cut();
  expect(await text(page, '/api/a')).toBe('v1');
});
