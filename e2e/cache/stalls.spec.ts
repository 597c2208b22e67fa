import { once } from 'node:events';
import type { Response } from 'express';
import { dropInPage, expect, type Site } from '../harness/index.js';
import { endpoint, outcome, test, text } from './origin.js';

const IMPATIENT = { strategy: 'network-first', timeoutMs: 1500 } as const;

/** While `on`, the site accepts requests and never answers them. `open` are those that the browser still waits for. */
function blackHole(site: Site) {
  const hole = { on: false, open: new Set<string>() };
  site.app.use(({ method, url }, response, next) => {
    if (!hole.on) return next();
    if (method === 'GET') hole.open.add(url);
    response.on('close', () => hole.open.delete(url));
  });
  return hole;
}

/** A long poll, with the polls that wait at the server. */
function longPoll(site: Site) {
  const waiting: Response[] = [];
  site.app.get('/api/poll', (_request, response) => void waiting.push(response));
  return {
    waiting,
    async send(message: string) {
      await expect.poll(() => waiting.length).toBeGreaterThan(0);
      waiting.pop().type('text').send(message);
    },
  };
}

test('after one timeout on a stalled link copies come at once, until a probe finds it back', async ({
  site,
  cached,
}) => {
  const hole = blackHole(site);
  endpoint(site, '/api/:name');
  const page = await cached(IMPATIENT);
  const paths = ['/api/a', '/api/b', '/api/c', '/api/d'];
  for (const path of paths) await text(page, path);
  hole.on = true;
  expect(await outcome(page, '/api/a')).toMatch(/^v1 .*detail=timeout$/);
  await expect.poll(() => site.arrivals('/sw.js').length, { intervals: [50] }).toBeGreaterThan(1);
  for (const path of paths) expect(await outcome(page, path)).toMatch(/^v1 .*detail=timeout$/);
  // What was never sent was not waited for.
  expect([...hole.open]).toEqual(['/api/a']);
  expect(await page.evaluate(() => hf.status.get().connection)).toBe('stalled');

  hole.on = false;
  await expect.poll(() => page.evaluate(() => hf.status.get().connection)).toBe('online');
  expect([await text(page, '/api/a'), await text(page, '/api/b')]).toEqual(['v2', 'v2']);
  await expect.poll(() => [...hole.open]).toEqual([]);
});

test('one slow endpoint costs one harmless probe, and stalls nothing else', async ({ site, cached }) => {
  const slow = endpoint(site, '/api/slow', { 'Set-Cookie': 'session=1; Path=/' });
  endpoint(site, '/api/quick');
  const page = await cached(IMPATIENT);
  for (const path of ['/api/slow', '/api/quick']) await text(page, path);
  expect(site.arrivals('/sw.js')).toEqual([]);
  slow.hold();
  expect(await outcome(page, '/api/slow')).toMatch(/^v1 .*detail=timeout$/);
  await expect.poll(() => text(page, '/api/quick')).toBe('v2');
  expect(site.arrivals('/sw.js').map(({ method, headers }) => [method, headers.cookie])).toEqual([
    ['HEAD', undefined],
  ]);
});

test("another origin's stall is its own", async ({ site, otherSite, cached }) => {
  const hole = blackHole(otherSite);
  endpoint(otherSite, '/api/:name', { 'Access-Control-Allow-Origin': '*' });
  endpoint(site, '/api/a');
  const page = await cached(IMPATIENT, { routes: [{ match: `${otherSite.url}/api/`, cache: IMPATIENT }] });
  const [first, second] = [`${otherSite.url}/api/a`, `${otherSite.url}/api/b`];
  for (const url of [first, second, '/api/a']) await text(page, url);
  hole.on = true;
  expect(await text(page, first)).toBe('v1');
  await expect.poll(() => page.evaluate(() => hf.status.get().connection)).toBe('stalled');
  expect([await text(page, second), await text(page, '/api/a')]).toEqual(['v1', 'v2']);
  expect([...hole.open]).toEqual(['/api/a']);
});

test('an API that refuses no-cors requests, as Helmet has it do, is found to be back', async ({
  otherSite,
  cached,
}) => {
  const headers = { 'Access-Control-Allow-Origin': '*', 'Cross-Origin-Resource-Policy': 'same-origin' };
  otherSite.app.use((_request, response) => response.set(headers).send('v1'));
  const page = await cached(IMPATIENT, { routes: [{ match: `${otherSite.url}/api/`, cache: IMPATIENT }] });
  await page.evaluate(() => void hf.status.subscribe(() => {}));
  const connection = () => page.evaluate(() => hf.status.get().connection);
  otherSite.cut();
  await text(page, `${otherSite.url}/api/a`).catch(() => {});
  await expect.poll(connection).toBe('offline');
  otherSite.restore();
  await expect.poll(connection).toBe('online');
});

test('a page and three reads in a row on a stalled link wait only once @slow', async ({ site, open }) => {
  const hole = blackHole(site);
  site.app.get('/home', (_request, response) => response.send(dropInPage({ shell: '', cache: '/api/' })));
  endpoint(site, '/api/:name');
  const page = await open('/home');
  const readAll = async () => [
    await text(page, '/api/a'),
    await text(page, '/api/b'),
    await text(page, '/api/c'),
  ];
  await readAll();
  await expect.poll(() => page.evaluate(async () => !!(await caches.match('/home')))).toBe(true);
  hole.on = true;
  await page.goto(`${site.url}/home`);
  expect(await readAll()).toEqual(['v1', 'v1', 'v1']);
  expect([...hole.open].filter((url) => /^\/api\/[bc]/.test(url))).toEqual([]);
});

test('a copy stands in once for a long poll, whose repeat takes over the request', async ({
  site,
  cached,
}) => {
  const { send, waiting } = longPoll(site);
  site.app.post('/say', (_request, response) => response.end());
  const page = await cached({ strategy: 'network-first', timeoutMs: 100 });
  const poll = () => text(page, '/api/poll');
  await Promise.all([poll(), send('one')]);

  expect(await poll()).toBe('one');
  const repeat = poll();
  // Its probe comes well after its timeout.
  await expect.poll(() => site.arrivals('/sw.js').length).toBeGreaterThan(0);
  expect(waiting).toHaveLength(1);
  await send('two');
  expect(await repeat).toBe('two');

  // An answer that was asked for before a write may not show it, so the repeat replaces the request.
  expect(await poll()).toBe('two');
  await expect.poll(() => waiting).toHaveLength(1);
  const closed = once(waiting.pop(), 'close');
  await text(page, '/say', { method: 'POST' });
  const afterWrite = poll();
  await closed;
  await send('three');
  expect(await afterWrite).toBe('three');
});
