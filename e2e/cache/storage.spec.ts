import { randomBytes } from 'node:crypto';
import type { BrowserContext, Page } from '@playwright/test';
import { expect, fetchFrom, recordEvents, type Site, stopWorker } from '../harness/index.js';
import { endpoint, inDatabase, outcome, stats, storedPaths, test, text, workerWithClock } from './origin.js';

const range = (prefix: string, length: number) =>
  Array.from({ length }, (_, index) => `/api/${prefix}${index}`);

function readAll(page: Page, urls: string[]) {
  return page.evaluate(async (urls) => {
    let bytes = 0;
    for (const url of urls) bytes += (await (await fetch(url)).arrayBuffer()).byteLength;
    return bytes;
  }, urls);
}

async function faults(page: Page) {
  const events = await recordEvents(page, 'cache-error');
  return async () => (await events()).map(({ reason }) => reason);
}

/** Call it before anything is stored: Chromium remembers for a while how much room an origin had. */
async function limitQuota(context: BrowserContext, site: Site, quotaSize: number) {
  const session = await context.newCDPSession(await context.newPage());
  await session.send('Storage.overrideQuotaForOrigin', { origin: site.url, quotaSize });
}

async function untilSaved(page: Page) {
  const { hits, misses } = await stats(page);
  await expect
    .poll(() => inDatabase(page, ({ state }) => state.get('policy')), { intervals: [100] })
    .toMatchObject({ hits, misses });
}

test('the cache stays within maxBytes, on disk too, and says what it evicts', async ({ site, cached }) => {
  endpoint(site, '/api/:name').body = Buffer.alloc(1e6);
  const page = await cached('cache-first', { cache: { maxBytes: 10e6 } });
  const removals = await recordEvents(page, 'cache-remove');
  await readAll(page, range('big', 20));
  expect(await stats(page)).toMatchObject({ entries: 9, evictions: 11, misses: 20 });
  expect(await inDatabase(page, ({ entries }) => entries.count())).toBe(9);
  await expect
    .poll(async () => (await removals()).flatMap(({ reason, urls }) => urls.map(() => reason)))
    .toEqual(Array(11).fill('size'));
});

test('what is often read survives a restart and then a scan', async ({ site, cached }) => {
  endpoint(site, '/api/:name').body = Buffer.alloc(10_000);
  const page = await cached('cache-first', { cache: { maxBytes: 110_000 } });
  const hot = range('hot', 4);
  await readAll(page, [...range('cold', 6), ...Array(5).fill(hot).flat()]);
  await untilSaved(page);
  const before = await page.evaluate(() => Promise.all([hf.cache.entries(), hf.cache.stats()]));
  await stopWorker(page);
  expect(await page.evaluate(() => Promise.all([hf.cache.entries(), hf.cache.stats()]))).toEqual(before);
  await readAll(page, range('scan', 25));
  expect(await storedPaths(page)).toEqual(expect.arrayContaining(hot));
});

test('expired entries go first, however popular', async ({ site, open }) => {
  endpoint(site, '/api/short', { 'Cache-Control': 'max-age=100' }).body = Buffer.alloc(10_000);
  endpoint(site, '/api/:name').body = Buffer.alloc(10_000);
  const at = workerWithClock(site, 'cache-first', { cache: { maxBytes: 45_000 } });
  const page = await open();
  await readAll(page, [...range('long', 3), ...Array(5).fill('/api/short')]);
  await at(page, 200);
  await readAll(page, ['/api/long3']);
  expect(await storedPaths(page)).toEqual(range('long', 4));
});

test('no read waits for bookkeeping', async ({ site, cached }) => {
  endpoint(site, '/api/:name').body = Buffer.alloc(1000);
  const page = await cached('cache-first', { cache: { maxBytes: 12_000 } });
  await readAll(page, range('old', 10));
  await stats(page);
  await stopWorker(page);
  const faultsSoFar = await faults(page);
  // The policy cannot load while this transaction lasts.
  await page.evaluate(`new Promise((resolve) => {
    indexedDB.open('holdfast:cache:/').onsuccess = ({ target }) => {
      const state = target.result.transaction('state', 'readwrite').objectStore('state');
      const spin = () => { if (!window.released) state.get(0).onsuccess = spin; };
      resolve(spin());
    };
  })`);
  expect(await outcome(page, '/api/old0')).toContain('holdfast; hit');
  expect(await readAll(page, range('new', 10))).toBe(10_000);
  await page.evaluate('window.released = true');
  expect((await stats(page)).bytes).toBeLessThanOrEqual(12_000);
  expect(await faultsSoFar()).toEqual([]);
});

test('after a crash, policy and store agree again and no body is orphaned', async ({ site, cached }) => {
  endpoint(site, '/api/:name');
  const page = await cached('cache-first');
  await readAll(page, range('saved', 3));
  await untilSaved(page);
  await page.evaluate(() => hf.cache.invalidate({ url: '/api/saved0' }));
  await readAll(page, range('unsaved', 2));
  await stats(page);
  await stopWorker(page);
  await inDatabase(page, ({ entries, summaries }) => {
    entries.put({ body: new ArrayBuffer(9) }, 'no summary');
    summaries.put({ key: 'no body', url: 'x', tags: [], bytes: 9, expiresAt: 0 }, 'no body');
  });
  expect(await storedPaths(page)).toEqual(['/api/saved1', '/api/saved2', ...range('unsaved', 2)]);
  expect(await inDatabase(page, ({ entries }) => entries.count())).toBe(4);
  expect(await inDatabase(page, ({ summaries }) => summaries.count())).toBe(4);
});

test('a corrupt record is a miss and an event, and so is a corrupt snapshot', async ({ site, cached }) => {
  endpoint(site, '/api/:name');
  const page = await cached('cache-first');
  await readAll(page, range('a', 6));
  await stats(page);
  await stopWorker(page);
  await inDatabase(page, ({ entries, state }) => {
    const damage = [
      { body: 'text' },
      { body: new ArrayBuffer(1) },
      { status: 7 },
      { headers: [['a b', '']] },
    ];
    entries.openCursor().onsuccess = ({ target: { result: cursor } }: { target }) => {
      cursor.update(damage.length ? { ...cursor.value, ...damage[0] } : null);
      if (damage.shift()) cursor.continue();
    };
    state.put({ policy: { version: 1, entries: 7 } }, 'policy');
  });
  const faultsSoFar = await faults(page);
  for (const url of range('a', 5)) expect(await text(page, url)).toBe('v2');
  expect(await storedPaths(page)).toEqual(range('a', 6));
  expect(await text(page, '/api/a5')).toBe('v1');
  await expect.poll(faultsSoFar).toEqual(Array(6).fill('corrupt'));
});

for (const how of ['deleted', 'closed by the browser']) {
  test(`a database ${how} gives a miss and an event, and fills again`, async ({ site, cached }) => {
    endpoint(site, '/api/a');
    const page = await cached('cache-first');
    const faultsSoFar = await faults(page);
    await text(page, '/api/a');
    await stats(page);
    if (how === 'deleted') await page.evaluate(() => void indexedDB.deleteDatabase('holdfast:cache:/'));
    else {
      const session = await page.context().newCDPSession(page);
      await session.send('Storage.clearDataForOrigin', { origin: site.url, storageTypes: 'indexeddb' });
    }
    await expect.poll(faultsSoFar).toContain('closed');
    expect([await text(page, '/api/a'), await text(page, '/api/a')]).toEqual(['v2', 'v2']);
    expect(await storedPaths(page)).toEqual(['/api/a']);
  });
}

test("a blocked upgrade fails no request, and another release's format is replaced", async ({
  site,
  cached,
}) => {
  endpoint(site, '/api/a');
  site.app.post('/api/a', (_request, response) => response.sendStatus(201));
  const page = await cached('cache-first');
  const faultsSoFar = await faults(page);
  await page.evaluate(`new Promise((resolve) => {
    indexedDB.open('holdfast:cache:/').onsuccess = ({ target }) => {
      window.oldTab = target.result;
      const upgrade = indexedDB.open('holdfast:cache:/', 99);
      upgrade.onblocked = () => resolve();
      upgrade.onsuccess = () => upgrade.result.close();
    };
  })`);
  expect(await text(page, '/api/a')).toBe('v1');
  expect((await fetchFrom(page, '/api/a', { method: 'POST' })).status).toBe(201);
  expect(await text(page, '/api/a')).toBe('v2');
  await expect.poll(faultsSoFar).toContain('unavailable');
  await page.evaluate('oldTab.close()');
  await expect(async () => {
    await text(page, '/api/a');
    expect(await storedPaths(page)).toEqual(['/api/a']);
  }).toPass();
});

test('a write gets the room that the cache held when the quota is full', async ({
  context,
  site,
  cached,
}) => {
  endpoint(site, '/api/:name').body = randomBytes(500_000);
  // The worker's script and the databases count too, at about 0.6 MB. All that must fit, and the write must not.
  await limitQuota(context, site, 6e6);
  const page = await cached('cache-first', { routes: [{ match: '/notes', outbox: true }] });
  await readAll(page, range('big', 9));
  expect((await stats(page)).entries).toBe(9);
  site.cut();
  const status = await page.evaluate(async () => {
    const body = new Blob(Array.from({ length: 40 }, () => crypto.getRandomValues(new Uint8Array(50_000))));
    return (await fetch('/notes', { method: 'POST', body })).status;
  });
  expect(status).toBe(202);
  expect((await stats(page)).entries).toBeLessThan(9);
});

test('a full quota gives an event and fails no request, and the cache makes room', async ({
  context,
  site,
  cached,
}) => {
  endpoint(site, '/api/:name').body = randomBytes(500_000);
  site.app.post('/api/big0', (_request, response) => response.sendStatus(201));
  await limitQuota(context, site, 3e6);
  const page = await cached('cache-first');
  const faultsSoFar = await faults(page);
  for (const url of range('big', 12)) expect(await readAll(page, [url])).toBe(500_000);
  expect((await fetchFrom(page, '/api/big0', { method: 'POST' })).status).toBe(201);
  await expect.poll(faultsSoFar).toContain('quota');
  const { entries, bytes, evictions } = await stats(page);
  expect(bytes).toBeLessThan(3e6);
  expect(evictions).toBeGreaterThan(0);
  expect(await inDatabase(page, ({ entries }) => entries.count())).toBe(entries);
});
