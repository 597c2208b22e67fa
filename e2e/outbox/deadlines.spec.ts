import { expect, recordEvents, stopWorker, test, waitForDrain } from '../harness/index.js';
import {
  bodiesAt,
  fates,
  flush,
  list,
  lockStore,
  queueOffline,
  scriptApi,
  send,
  serveOutbox,
  withoutSync,
} from './kit.js';

test("a worker's first write is sent in time though another connection holds its storage, and only once @slow", async ({
  site,
  open,
}) => {
  serveOutbox(site, { waitMs: 100 });
  scriptApi(site);
  const page = await open();
  await list(page);
  const release = await lockStore(page, 'tickets');
  const sent = send(page, '/api/a', 'a');
  await expect.poll(() => bodiesAt(site), { timeout: 9000, intervals: [100] }).toEqual(['a']);
  expect((await sent).status).toBe(201);
  await release();
  await flush(page);
  expect([await list(page), bodiesAt(site)]).toEqual([[], ['a']]);
});

test('a prepare or accept hook that hangs ends with its attempt, and the lane goes on', async ({
  site,
  open,
}) => {
  site.worker(({ createWorker }) => {
    const hangsFor =
      (name, value) =>
      (given, { url }) =>
        url.endsWith(name) ? new Promise(() => {}) : value(given);
    const outbox = {
      timeoutMs: 2000,
      maxFailures: 1,
      prepare: hangsFor('prepare', (request) => request),
      accept: hangsFor('accept', () => undefined),
    };
    createWorker({ routes: [{ match: '/api/', outbox }] }).listen();
  });
  scriptApi(site);
  const page = await open();
  const errors = await recordEvents(page, 'error');
  await queueOffline(site, page, 'first', 'prepare', 'accept', 'last');
  site.restore();
  await expect.poll(() => fates(page)).toEqual(['failed: network', 'failed: unconfirmed']);
  expect(bodiesAt(site)).toEqual(['first', 'accept', 'last']);
  expect(JSON.stringify(await errors())).toContain('outbox.prepare did not return in time');
});

test('a page that loads while storage is slow still notices that the server is back', async ({
  site,
  open,
  page,
}) => {
  site.worker(withoutSync, { routes: [{ match: '/api/', outbox: true }] });
  const api = scriptApi(site);
  site.serve('/blank', '<!doctype html>');
  await page.goto(`${site.url}/blank`);
  const first = await open();
  await queueOffline(site, first, 'a');
  await flush(first);
  await first.close();
  await stopWorker(page);
  // The next page loads from a server that is up, but the write's origin stays out of reach.
  api.otherwise = 'drop';
  site.app.head('/api/a', ({ socket }) => socket.destroy());
  site.restore();

  const release = await lockStore(page, 'writes');
  const opening = open();
  // The slowness is what is tested, so this has to be a time.
  await page.waitForTimeout(1500);
  await release();
  const second = await opening;
  await expect.poll(() => bodiesAt(site)).not.toEqual([]);
  api.otherwise = 201;
  await waitForDrain(second, { timeoutMs: 4000 });
});
