import { storedPaths, test } from '../cache/origin.js';
import { expect, fetchFrom, recordEvents, rejection, stopWorker } from '../harness/index.js';
import { launchProfile } from '../outbox/profile.js';
import { countStored, names, numbered, read, save, saved, serveRecords, startSave } from './kit.js';

test('a set of 200 URLs opens offline after ten times the budget has passed through the cache and the browser has restarted', async ({
  site,
}, info) => {
  const maxBytes = 200_000;
  site.worker({ cache: { maxBytes }, routes: [{ match: '/', cache: 'network-first' }] });
  const bodyOf = (url: string) => `${url} `.padEnd(url.includes('other') ? 50_000 : 2000, '.');
  site.app.get('/api/*path', ({ url }, response) => response.type('text').send(bodyOf(url)));
  const urls = numbered('/api/job/', 200);

  const first = await launchProfile(info.outputPath('profile'));
  try {
    const page = await first.open(site.url);
    await read(page, '/api/other/0');
    // The set is twice the cache's budget, and pushes nothing out of it.
    expect((await save(page, 'day', ['/', ...urls])).failed).toEqual([]);
    expect(await storedPaths(page)).toContain('/api/other/0');
    await read(page, ...numbered('/api/other/', (10 * maxBytes) / 50_000));
    await expect
      .poll(async () => (await page.evaluate(() => hf.cache.stats())).evictions)
      .toBeGreaterThan(30);
  } finally {
    await first.context.close();
  }

  site.cut();
  const second = await launchProfile(info.outputPath('profile'));
  try {
    const page = await second.open(site.url);
    const bodies = await page.evaluate(
      (urls) => Promise.all(urls.map(async (url) => (await fetch(url)).text())),
      urls,
    );
    expect(bodies).toEqual(urls.map(bodyOf));
    expect(await saved(page)).toMatchObject([{ name: 'day', count: 201, failed: 0 }]);
  } finally {
    await second.context.close();
  }
});

test('a save tells what failed, and unsave keeps what another set shares', async ({ site, cached }) => {
  const api = serveRecords(site);
  api.statuses.c = 500;
  const page = await cached('network-first');
  expect(await save(page, 'one', ['/api/a', 'api/b', '/api/c', '/api/a#again'])).toMatchObject({
    saved: [`${site.url}/api/a`, `${site.url}/api/b`],
    failed: [{ url: `${site.url}/api/c`, reason: 'status', status: 500 }],
    bytes: 8,
    keptOld: false,
  });
  await save(page, 'two', ['/api/b', '/api/d']);
  expect(await countStored(page)).toBe(3);
  const [one] = await saved(page);
  expect(one).toMatchObject({ name: 'one', count: 2, failed: 1, bytes: 8 });
  expect(one.ageMs).toBeGreaterThan(0);

  site.cut();
  expect(
    await page.evaluate(async () => [await hf.cache.unsave('one'), await hf.cache.unsave('one')]),
  ).toEqual([true, false]);
  expect(await read(page, '/api/a', '/api/b', '/api/d')).toEqual(['offline', 'b v1', 'd v1']);
  expect((await fetchFrom(page, '/api/b')).headers['cache-status']).toMatch(/^holdfast; hit.*detail=offline/);
  expect(await names(page)).toEqual(['two']);
  expect(await countStored(page)).toBe(2);
});

test('saving again revalidates, and a failure leaves the old set whole', async ({ site, cached }) => {
  const api = serveRecords(site);
  const page = await cached('cache-only');
  const urls = ['/api/a', '/api/b'];
  await save(page, 'day', urls);
  await save(page, 'day', urls);
  expect(api.notModified).toBe(2);

  const [before] = await saved(page);
  api.version = 2;
  api.statuses.b = 503;
  expect(await save(page, 'day', [...urls, '/api/c'])).toMatchObject({
    saved: [],
    failed: [{ status: 503 }],
    keptOld: true,
  });
  expect(await read(page, ...urls, '/api/c')).toEqual(['a v1', 'b v1', 'offline']);
  expect(await saved(page)).toMatchObject([{ count: 2, savedAt: before.savedAt }]);
  expect(await countStored(page)).toBe(2);

  api.statuses = {};
  await save(page, 'day', ['/api/b', '/api/c']);
  expect(await read(page, ...urls, '/api/c')).toEqual(['offline', 'b v2', 'c v2']);
  expect(await countStored(page)).toBe(2);
});

test('a save reports progress, and goes on from where a stop of the worker left it', async ({
  site,
  cached,
}) => {
  const api = serveRecords(site);
  api.held = (id) => Number(id) >= 10;
  const page = await cached('network-first');
  const urls = numbered('/api/', 20);
  await startSave(page, 'day', urls);
  await expect
    .poll(() => page.evaluate('progress.at(-1)'))
    .toEqual({ name: 'day', done: 10, total: 20, bytes: 40 });
  await stopWorker(page);
  api.release();

  expect(await page.evaluate('saving')).toMatchObject({ failed: [], saved: { length: 20 } });
  expect(await page.evaluate('progress.at(-1)')).toEqual({ name: 'day', done: 20, total: 20, bytes: 90 });
  expect(site.arrivals().filter(({ url }) => /\/\d$/.test(url))).toHaveLength(10);
  site.cut();
  expect(await read(page, ...urls)).toEqual(urls.map((_url, id) => `${id} v1`));
});

test('a save that is cancelled, unsaved or signed out of leaves nothing behind', async ({ site, cached }) => {
  const api = serveRecords(site);
  const page = await cached('cache-only');
  await save(page, 'day', ['/api/a']);
  api.version = 2;
  api.held = (id) => id === 'slow';

  async function interrupted(by: string) {
    await startSave(page, 'day', ['/api/a', '/api/b', '/api/slow']);
    await expect.poll(() => page.evaluate('progress.at(-1)?.done')).toBe(2);
    await page.evaluate(by);
    const outcome = await page.evaluate('saving');
    site.cut();
    const left = [outcome, await read(page, '/api/a', '/api/b'), await countStored(page)];
    site.restore();
    return left;
  }
  expect(await interrupted('stopping.abort()')).toEqual(['AbortError', ['a v1', 'offline'], 1]);
  expect(await interrupted("hf.cache.unsave('day')")).toEqual(['cancelled', ['offline', 'offline'], 0]);
  expect(await interrupted('hf.user.signOut()')).toEqual(['user-changed', ['offline', 'offline'], 0]);
  expect([await countStored(page, 'jobs'), await countStored(page, 'steps')]).toEqual([0, 0]);
});

test('a set is fetched as its user, and goes when they do', async ({ site, cached }) => {
  serveRecords(site);
  const page = await cached('network-first');
  await page.evaluate(() => hf.user.signIn({ id: 'ada', headers: { Authorization: 'Bearer ada' } }));
  await save(page, 'day', ['/api/a']);
  expect(site.arrivals()[0].headers.authorization).toBe('Bearer ada');
  site.cut();
  await page.evaluate(() => hf.user.signIn({ id: 'ada', headers: { Authorization: 'Bearer newer' } }));
  expect(await read(page, '/api/a')).toEqual(['a v1']);

  const changes = await recordEvents(page, 'saved-change');
  await page.evaluate(() => hf.user.signIn({ id: 'bob' }));
  expect([await read(page, '/api/a'), await saved(page)]).toEqual([['offline'], []]);
  for (const store of ['sets', 'pieces', 'outcomes']) expect(await countStored(page, store), store).toBe(0);
  await expect.poll(changes).toContainEqual({ name: undefined });
});

test('bad arguments are refused before anything is fetched, and nothing is stored for an app that saves nothing', async ({
  site,
  cached,
}) => {
  const page = await cached('network-first');
  const refusals = {
    "'day', ['/api/a', '/other']": /urls\[1\] is .*\/other, which no route would serve offline/,
    "'', []": /name is ""/,
    "'day', '/api/a'": /urls is "\/api\/a". Give a list/,
    "'day', ['data:,x']": /an http or https URL/,
    "'day', Array(10001).fill('/api/a')": /at most 10000/,
    "'day', [], { refreshMs: 5 }": /1000 or more/,
    "'day', [], { headers: { 'a b': 'c' } }": /HTTP does not allow/,
    "'day', [], { refresh: true }": /options.refresh is not an option/,
  };
  for (const [args, message] of Object.entries(refusals))
    expect(await rejection(page, `hf.cache.save(${args})`)).toEqual({
      code: 'argument',
      message: expect.stringMatching(message),
    });
  await page.evaluate(() => hf.cache.clear().then(() => hf.user.signOut()));
  expect([site.arrivals(), await saved(page)]).toEqual([[], []]);
  expect(JSON.stringify(await page.evaluate(() => indexedDB.databases()))).not.toContain('saved');
});
