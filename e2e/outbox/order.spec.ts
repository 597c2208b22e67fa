import { expect, test, waitForDrain } from '../harness/index.js';
import {
  bodiesAt,
  discard,
  flush,
  list,
  QUICK,
  queue,
  queueOffline,
  SLOW,
  scriptApi,
  send,
  serveOutbox,
  withoutSync,
} from './kit.js';

test('overlapping drains from two tabs put each write on the wire once', async ({ site, open }) => {
  serveOutbox(site);
  const api = scriptApi(site, 'hang');
  const tabs = [await open(), await open()];
  await queueOffline(site, tabs[0], 'a', 'b');
  site.restore();
  const flushes = tabs.map(flush);
  await expect.poll(() => api.hung).toHaveLength(1);
  flushes.push(...tabs.map(flush));
  expect(await list(tabs[1])).toMatchObject([{ state: 'sending' }, { state: 'pending' }]);
  api.hung[0].sendStatus(201);
  await Promise.all(flushes);
  expect([bodiesAt(site), await list(tabs[0])]).toEqual([['a', 'b'], []]);
});

test('a write made during a replay stays behind it, also when that replay fails', async ({ site, open }) => {
  serveOutbox(site, QUICK);
  const api = scriptApi(site, 503, 'hang');
  const page = await open();
  await queue(page, '/api/a', 'a');
  await expect.poll(() => api.hung).toHaveLength(1);
  const second = send(page, '/api/b', 'b');
  await expect.poll(() => list(page)).toHaveLength(2);
  api.hung[0].sendStatus(500);
  await second;
  await waitForDrain(page);
  expect(bodiesAt(site)).toEqual(['a', 'a', 'a', 'b']);
});

test('a new write gets its real answer behind older ones that can go at once, and else a receipt', async ({
  site,
  open,
}) => {
  site.worker(withoutSync, { routes: [{ match: '/api/', outbox: { ...SLOW, waitMs: 600_000 } }] });
  const api = scriptApi(site);
  const page = await open();
  await queueOffline(site, page, 'a', 'b');
  site.restore();
  expect((await send(page, '/api/c', 'c')).status).toBe(201);
  api.script.push(503);
  await queue(page, '/api/d', 'd');
  await queue(page, '/api/e', 'e');
  expect(bodiesAt(site)).toEqual(['a', 'b', 'c', 'd']);
});

test('writes that were not awaited keep the order of their fetches, whatever their size', async ({
  site,
  open,
}) => {
  serveOutbox(site);
  const page = await open();
  site.cut();
  const sizes = [3_000_000, 1, 500_000, 2];
  await page.evaluate(
    (sizes) =>
      Promise.all(
        sizes.map((size) => fetch('/api/doc', { method: 'PUT', body: 'x'.repeat(size) }).then(() => {})),
      ),
    sizes,
  );
  expect((await list(page)).map(({ bytes }) => bytes)).toEqual(sizes);
});

test("with hold: 'url', a failed write holds every later one to its URL, until it is discarded", async ({
  site,
  open,
}) => {
  serveOutbox(site, { hold: 'url' });
  const api = scriptApi(site, 422);
  const page = await open();
  site.cut();
  const failed = await queue(page, '/api/doc', 'v1');
  await queue(page, '/api/doc', 'v2');
  await queue(page, '/api/other', 'other');
  site.restore();
  await flush(page);
  await queue(page, '/api/doc', 'v3');
  expect(await list(page)).toMatchObject([{ state: 'failed' }, { heldBy: failed }, { heldBy: failed }]);

  api.otherwise = 'hang';
  const live = [send(page, '/api/x', 'live'), send(page, '/api/y', 'live')];
  await expect.poll(() => api.hung).toHaveLength(2);
  api.otherwise = 201;
  for (const response of api.hung) response.sendStatus(201);
  await Promise.all(live);

  await discard(page, failed);
  await waitForDrain(page);
  expect(bodiesAt(site)).toEqual(['v1', 'other', 'live', 'live', 'v2', 'v3']);
});

test('named lanes and other origins drain side by side, each in order', async ({ site, otherSite, open }) => {
  site.worker({
    routes: [
      { match: '/api/photo', outbox: { lane: 'photos' } },
      { match: ['/api/', `${otherSite.url}/api/`], outbox: true },
    ],
  });
  site.app.post('/api/photo1', () => {});
  scriptApi(site);
  const page = await open();
  otherSite.cut();
  await queue(page, `${otherSite.url}/api/elsewhere`, 'elsewhere');
  await queueOffline(site, page, 'photo1', 'photo2', 'note1', 'note2');
  site.restore();
  await expect.poll(() => bodiesAt(site, '/api/note')).toEqual(['note1', 'note2']);
  await expect.poll(() => bodiesAt(site, '/api/photo')).toEqual(['photo1']);
});

test('a PUT waits for one to its URL that went out behind older writes, and whose page still waits', async ({
  site,
  open,
}) => {
  site.worker(withoutSync, { routes: [{ match: '/api/', outbox: { ...QUICK, waitMs: 600_000 } }] });
  const api = scriptApi(site, 503, 'hang', 'hang');
  const page = await open();
  await queue(page, '/api/a', 'a');
  await expect.poll(() => api.hung).toHaveLength(1);
  const put = (body: string) => send(page, '/api/doc', body, { method: 'PUT' });
  const puts = [put('v1')];
  await expect.poll(() => list(page)).toHaveLength(2);
  api.hung[0].sendStatus(201);
  await expect.poll(() => api.hung).toHaveLength(2);

  puts.push(put('v2'));
  await expect.poll(async () => (await list(page)).length === 2 || bodiesAt(site).includes('v2')).toBe(true);
  api.hung[1].sendStatus(503);
  await Promise.all(puts);
  await waitForDrain(page);
  expect(bodiesAt(site, '/api/doc')).toEqual(['v1', 'v1', 'v2']);
});
