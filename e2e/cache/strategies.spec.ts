import { expect, fetchFrom, recordEvents, stopWorker } from '../harness/index.js';
import { endpoint, outcome, stats, storedPaths, test, text, workerWithClock } from './origin.js';

test('network-first asks the server, and offline serves a marked copy that outlives the worker', async ({
  site,
  cached,
}) => {
  endpoint(site, '/api/a');
  const page = await cached('network-first');
  expect(await outcome(page, '/api/a')).toBe('v1 | holdfast; fwd=uri-miss; fwd-status=200; stored');
  expect(await text(page, '/api/a')).toBe('v2');
  expect(await stats(page)).toMatchObject({ entries: 1, hits: 0, misses: 2 });
  await stopWorker(page);
  site.cut();
  const { headers, text: body } = await fetchFrom(page, '/api/a');
  expect(body).toBe('v2');
  expect(headers['cache-status']).toMatch(/^holdfast; hit; ttl=-\d+; detail=offline$/);
  expect(headers.age).toMatch(/^\d+$/);
  await expect(text(page, '/api/never-read')).rejects.toThrow('Failed to fetch');
  await expect(text(page, '/api/a', { method: 'PUT' })).rejects.toThrow('Failed to fetch');
});

test('network-first falls back on a 5xx, and never hides a 401, a 403 or a 404', async ({ site, cached }) => {
  const api = endpoint(site, '/api/:name');
  const page = await cached('network-first');
  for (const status of [500, 503, 401, 403, 404]) {
    api.status = 200;
    await text(page, `/api/${status}`);
    api.status = status;
    const answer = await fetchFrom(page, `/api/${status}`);
    expect(answer).toMatchObject(status >= 500 ? { status: 200, text: 'v1' } : { status, text: 'v2' });
    expect(answer.headers['cache-status'].includes('detail=server-error')).toBe(status >= 500);
  }
  expect(await storedPaths(page)).toEqual(['/api/401', '/api/500', '/api/503']);
  api.status = 503;
  expect((await fetchFrom(page, '/api/cold')).status).toBe(503);
});

test('after the timeout the copy is served, and the late answer is stored and announced', async ({
  site,
  cached,
}) => {
  const api = endpoint(site, '/api/a');
  const page = await cached({ strategy: 'network-first', timeoutMs: 50 });
  const updates = await recordEvents(page, 'cache-update');
  await text(page, '/api/a');
  const release = api.hold();
  expect(await outcome(page, '/api/a')).toMatch(/^v1 .*detail=timeout$/);
  release();
  await expect.poll(updates).toEqual([{ url: `${site.url}/api/a` }]);
  expect(await text(page, '/api/a', { cache: 'force-cache' })).toBe('v2');
});

test('a refresh tells every tab when the content has changed, and only then', async ({
  site,
  cached,
  open,
}) => {
  const api = endpoint(site, '/api/a');
  const page = await cached('stale-while-revalidate');
  const updates = await recordEvents(await open(), 'cache-update');
  const refreshed = async (body: string) => {
    const [before] = await page.evaluate(() => hf.cache.entries());
    expect(await text(page, '/api/a')).toBe(body);
    await expect.poll(() => page.evaluate(() => hf.cache.entries())).not.toEqual([before]);
  };
  api.body = 'old';
  await text(page, '/api/a');
  await refreshed('old');
  api.body = 'new';
  await refreshed('old');
  await expect.poll(updates).toHaveLength(1);
  api.status = 401;
  await refreshed('new');
  await expect.poll(updates).toHaveLength(2);
  expect((await fetchFrom(page, '/api/a')).status).toBe(401);
});

test("freshness is the route's, else the server's, else a day; maxStaleMs ends the fallback", async ({
  site,
  open,
}) => {
  endpoint(site, '/api/plain');
  endpoint(site, '/api/:name', { 'Cache-Control': 'max-age=100' });
  const cache = { strategy: 'cache-first', ttlMs: 500_000, maxStaleMs: 500_000 } as const;
  const at = workerWithClock(site, 'cache-first', { routes: [{ match: '/api/route', cache }] });
  const page = await open();
  const readAt = async (seconds: number) => {
    await at(page, seconds);
    return [
      await text(page, '/api/server'),
      await text(page, '/api/route'),
      await text(page, '/api/plain'),
    ].join();
  };
  await readAt(0);
  expect(await readAt(50)).toBe('v1,v1,v1');
  expect(await readAt(200)).toBe('v2,v1,v1');
  expect(await readAt(600)).toBe('v3,v2,v1');
  expect(await readAt(90_000)).toBe('v4,v3,v2');
  site.cut();
  expect(await readAt(90_900)).toBe('v4,v3,v2');
  await expect(readAt(91_100)).rejects.toThrow('Failed to fetch');
  expect(await text(page, '/api/server')).toBe('v4');
});

for (const strategy of ['http', 'cache-first', 'stale-while-revalidate', 'network-first'] as const) {
  test(`${strategy} honours the request's cache mode`, async ({ site, cached }) => {
    endpoint(site, '/api/:name', { 'Cache-Control': 'max-age=1000' });
    const page = await cached(strategy);
    const only = { cache: 'only-if-cached', mode: 'same-origin' } as const;
    await expect(text(page, '/api/a', only)).rejects.toThrow('Failed to fetch');
    expect(await text(page, '/api/a', { cache: 'force-cache' })).toBe('v1');
    expect(await outcome(page, '/api/a', { cache: 'no-store' })).toBe('v2 | holdfast; fwd=bypass');
    expect(await text(page, '/api/a', { cache: 'force-cache' })).toBe('v1');
    expect(await text(page, '/api/a', { cache: 'reload' })).toBe('v3');
    expect(await text(page, '/api/a', only)).toBe('v3');
    expect(await text(page, '/api/a', { cache: 'no-cache' })).toBe('v4');
    site.cut();
    expect(await text(page, '/api/a')).toBe('v4');
    for (const cache of ['no-store', 'reload', 'no-cache'] as const) {
      await expect(text(page, '/api/a', { cache })).rejects.toThrow('Failed to fetch');
    }
  });
}

test('cache-only serves what was prefetched, and nothing else', async ({ site, cached }) => {
  endpoint(site, '/api/private', { 'Cache-Control': 'no-store' });
  endpoint(site, '/api/:name');
  const page = await cached('cache-only');
  await expect(text(page, '/api/a')).rejects.toThrow('Failed to fetch');
  const results = await page.evaluate(() => hf.cache.prefetch(['/api/a', '/api/private', '/unrouted']));
  expect(results.map(({ stored }) => stored)).toEqual([true, false, false]);
  await page.evaluate(() => hf.cache.prefetch(['/api/a']));
  expect(await outcome(page, '/api/a')).toMatch(/^v1 \| holdfast; hit; ttl=86\d{3}$/);
  expect(
    site
      .arrivals()
      .map(({ url }) => url)
      .sort(),
  ).toEqual(['/api/a', '/api/private']);
  expect(await stats(page)).toMatchObject({ hits: 1, misses: 1 });
});

test('a prefetch runs at low priority, and a copy may be fresh for ever', async ({ site, open }) => {
  site.worker(({ createWorker }) => {
    const attempt = async ({ priority }) => new Response(priority);
    const cache = { strategy: 'cache-first', ttlMs: Infinity } as const;
    createWorker({ routes: [{ match: '/api/', cache, use: [{ attempt }] }] }).listen();
  });
  const page = await open();
  await page.evaluate(() => hf.cache.prefetch(['/api/a']));
  await stopWorker(page);
  expect(await outcome(page, '/api/a')).toBe('low | holdfast; hit; ttl=2147483648');
  expect(await text(page, '/api/b')).toBe('normal');
});
