import { expect, fetchFrom, recordEvents, rejection, stopWorker } from '../harness/index.js';
import { endpoint, inDatabase, stats, storedPaths, test, text } from './origin.js';

/** The browser's own cache would go on serving these. */
const LONG_LIVED = { 'Cache-Control': 'private, max-age=1000' };

test("invalidation by URL, prefix and tag lasts, and gets past the browser's cache", async ({
  site,
  cached,
}) => {
  endpoint(site, '/api/tagged', { ...LONG_LIVED, 'Cache-Tag': 'red, blue' });
  endpoint(site, '/api/*path', LONG_LIVED);
  const cache = { strategy: 'cache-first', tags: ['blue'] } as const;
  const page = await cached('cache-first', { routes: [{ match: '/api/routed', cache }] });
  const removals = await recordEvents(page, 'cache-remove');
  const readAll = () =>
    Promise.all(['a', 'ab', 'dir/1', 'dir/2', 'tagged', 'routed'].map((path) => text(page, `/api/${path}`)));
  await readAll();
  for (const target of [{ url: '/api/a' }, { prefix: '/api/dir/' }, { tag: 'blue' }]) {
    await page.evaluate((target) => hf.cache.invalidate(target), target);
    await stopWorker(page);
  }
  expect(await readAll()).toEqual(['v2', 'v1', 'v2', 'v2', 'v2', 'v2']);
  expect((await removals())[0]).toEqual({ reason: 'invalidated', urls: [`${site.url}/api/a`] });
  await page.evaluate(() => hf.cache.clear());
  expect(await stats(page)).toMatchObject({ entries: 0, bytes: 0 });
  expect(await inDatabase(page, ({ entries }) => entries.count())).toBe(0);
});

test('a wrong target is refused with its cause, and removes nothing', async ({ site, cached }) => {
  endpoint(site, '/api/a');
  const page = await cached('cache-first');
  await text(page, '/api/a');
  for (const [call, cause] of [
    ['invalidate({})', 'Give a url, a prefix or a tag'],
    ['invalidate({ tags: "a" })', 'target.tags is not an option'],
    ['invalidate({ prefix: "" })', 'target.prefix is ""'],
    ['invalidate({ url: "http://" })', 'is not a URL'],
    ['prefetch("/api/a")', 'Give a list'],
  ]) {
    expect(await rejection(page, `hf.cache.${call}`)).toEqual({
      code: 'argument',
      message: expect.stringContaining(cause),
    });
  }
  expect(await storedPaths(page)).toEqual(['/api/a']);
});

test('a write outdates its URL, its Location and what its route names, unless it failed', async ({
  site,
  open,
}) => {
  endpoint(site, '/api/*path');
  site.app.post('/api/notes', (_request, response) => response.status(201).location('/api/notes/7').end());
  site.app.put('/api/refused', (_request, response) => response.sendStatus(409));
  site.app.put('/api/:name', (_request, response) => response.sendStatus(204));
  site.worker(({ createWorker }) => {
    createWorker({
      routes: [
        { match: '/api/notes', methods: ['POST'], invalidates: { prefix: '/api/search' } },
        { match: '/api/faulty', invalidates: () => ({}) },
        { match: '/api/', cache: 'cache-first', invalidates: ({ url }) => ({ url: `${url}/details` }) },
      ],
    }).listen();
  });
  const page = await open();
  const errors = await recordEvents(page, 'error');
  const paths = ['notes', 'notes/7', 'notes/8', 'search?q=1', 'refused', 'town/details'];
  await Promise.all(paths.map((path) => text(page, `/api/${path}`)));
  await fetchFrom(page, '/api/notes', { method: 'POST' });
  for (const name of ['refused', 'town']) await fetchFrom(page, `/api/${name}`, { method: 'PUT' });
  expect((await fetchFrom(page, '/api/faulty', { method: 'PUT' })).status).toBe(204);
  await expect.poll(errors).toHaveLength(1);
  await stopWorker(page);
  const versions = await Promise.all(paths.map((path) => text(page, `/api/${path}`)));
  expect(paths.filter((_path, index) => versions[index] === 'v1')).toEqual(['notes/8', 'refused']);
});

for (const call of ['cache.invalidate({ tag: "red" })', 'cache.clear()', 'user.signOut()']) {
  test(`a response in flight during ${call} is neither stored nor shared with a later read`, async ({
    site,
    cached,
  }) => {
    const api = endpoint(site, '/api/a', { 'Cache-Tag': 'red' });
    const page = await cached('cache-first');
    const release = api.hold();
    const early = text(page, '/api/a');
    await expect.poll(() => site.arrivals()).toHaveLength(1);
    await page.evaluate(`hf.${call}`);
    Object.assign(api, { status: 500 }).stopHolding();
    const late = text(page, '/api/a');
    await stats(page);
    release();
    expect([await early, await late]).toEqual(['v1', 'v2']);
    expect(await storedPaths(page)).toEqual([]);
  });
}

test('a slow answer does not replace the one to a later request', async ({ site, cached }) => {
  const api = endpoint(site, '/api/a');
  const page = await cached('cache-first');
  const release = api.hold();
  const early = text(page, '/api/a');
  await expect.poll(() => site.arrivals()).toHaveLength(1);
  api.stopHolding();
  expect(await text(page, '/api/a', { cache: 'reload' })).toBe('v2');
  release();
  await early;
  expect(await text(page, '/api/a')).toBe('v2');
});

test("the next user sees none of the last one's data, save a shared route's", async ({ site, cached }) => {
  endpoint(site, '/api/:name', LONG_LIVED);
  const cache = { strategy: 'cache-first', shared: true } as const;
  const page = await cached('cache-first', { routes: [{ match: '/api/logo', cache }] });
  const read = async () => [await text(page, '/api/me'), await text(page, '/api/logo')];
  await read();
  await page.evaluate(() => hf.user.signIn({ id: 'a' }));
  expect(await read()).toEqual(['v2', 'v1']);
  await page.evaluate(() => hf.user.signIn({ id: 'a', headers: { Authorization: 'renewed' } }));
  expect(await read()).toEqual(['v2', 'v1']);
  await page.evaluate(() => hf.user.signIn({ id: 'b' }));
  expect(await read()).toEqual(['v3', 'v1']);
  await page.evaluate(() => hf.user.signOut());
  expect(await inDatabase(page, ({ entries }) => entries.count())).toBe(1);
  expect(JSON.stringify(await inDatabase(page, ({ state }) => state.getAll()))).not.toContain('/api/me');
  site.cut();
  await expect(text(page, '/api/me')).rejects.toThrow('Failed to fetch');
});

test('with no user named, credentials keep copies apart and are not stored', async ({ site, cached }) => {
  endpoint(site, '/api/me', { ...LONG_LIVED, Vary: 'X-Api-Key' });
  const page = await cached('http');
  const inits: RequestInit[] = [
    { headers: { Authorization: 'secret-a' } },
    { headers: { Authorization: 'secret-b' } },
    { headers: { 'X-Api-Key': 'secret-c' } },
    { credentials: 'omit' },
    {},
  ];
  for (const [index, init] of [...inits.entries(), ...inits.entries()]) {
    expect(await text(page, '/api/me', init)).toBe(`v${index + 1}`);
  }
  await stats(page);
  const records = await inDatabase<object[]>(page, ({ entries }) => entries.getAll());
  expect(records).toHaveLength(5);
  expect(JSON.stringify(records)).not.toContain('secret');
});

test('clearOn401 empties the cache when the login has run out', async ({ site, cached }) => {
  const api = endpoint(site, '/api/:name');
  const page = await cached({ strategy: 'cache-first', clearOn401: true });
  await text(page, '/api/a');
  api.status = 401;
  await text(page, '/api/b');
  expect(await storedPaths(page)).toEqual([]);
});
