import {
  expect,
  fetchFrom,
  fireSync,
  goOffline,
  goOnline,
  recordEvents,
  stopWorker,
  test,
  waitForDrain,
} from '../harness/index.js';
import {
  bodiesAt,
  discard,
  flush,
  list,
  QUICK,
  queue,
  queueOffline,
  result,
  retry,
  SLOW,
  scriptApi,
  serveOutbox,
  withoutSync,
} from './kit.js';

const routes = [{ match: '/api/', outbox: true }];

/** Leaves a page with no timer, so that only the trigger under test can start a drain. */
function stopTimers() {
  window.setTimeout = (() => 0) as never;
}

const triggers = {
  'coming online': (page) => page.evaluate(() => dispatchEvent(new Event('online'))),
  'becoming visible': (page) =>
    page.evaluate(() => document.dispatchEvent(new Event('visibilitychange', { bubbles: true }))),
  'a fetch that works': (page) => fetchFrom(page, '/api/read'),
  'a start of the worker': async (page) => {
    await stopWorker(page);
    await fetchFrom(page, '/unrouted');
  },
  flush,
};

test('without Background Sync or a timer, each other trigger drains the outbox', async ({ site, open }) => {
  site.worker(withoutSync, { routes });
  scriptApi(site);
  site.app.use((_, response) => response.send('ok'));
  const page = await open();
  await page.evaluate(stopTimers);
  for (const [name, trigger] of Object.entries(triggers)) {
    await test.step(name, async () => {
      site.cut();
      await queue(page, '/api/notes', name);
      await flush(page);
      site.restore();
      await trigger(page);
      await expect.poll(() => bodiesAt(site)).toContain(name);
      await waitForDrain(page);
    });
  }
});

test("with Background Sync switched off, a page's timer notices a server that is back, and wakes the worker", async ({
  site,
  open,
}) => {
  site.worker(({ createWorker }, routes) => {
    self.registration.sync.register = () => Promise.reject(new DOMException('Off', 'NotAllowedError'));
    createWorker({ routes }).listen();
  }, routes);
  scriptApi(site);
  const page = await open();
  await queueOffline(site, page, 'a');
  await flush(page);
  let retryAt: number;
  // A write has no such time during an attempt, which the page's timer may have begun.
  await expect(async () => {
    [{ retryAt }] = await list(page);
    expect(retryAt).toBeDefined();
  }).toPass();
  expect(retryAt - Date.now()).toBeLessThanOrEqual(1500);
  await stopWorker(page);
  site.restore();
  await expect.poll(() => bodiesAt(site)).toEqual(['a']);
});

test('a browser that goes offline and online again delivers, without waiting for Background Sync to retry', async ({
  site,
  open,
}) => {
  site.worker({ routes });
  scriptApi(site);
  const page = await open();
  await goOffline(page);
  await queue(page, '/api/a', 'a');
  await fireSync(page);
  await goOnline(page);
  await expect.poll(() => bodiesAt(site)).toEqual(['a']);
});

test('Background Sync delivers with no tab open, and the answer can be fetched later', async ({
  site,
  open,
  context,
}) => {
  site.worker({ routes });
  scriptApi(site, (_, response) => response.status(201).json({ id: 42 }));
  const page = await open();
  const [id] = await queueOffline(site, page, 'a');
  const tags = () => page.evaluate('navigator.serviceWorker.ready.then(({ sync }) => sync.getTags())');
  await expect.poll(tags).toEqual(['holdfast-outbox']);
  await flush(page);
  const devTools = await context.newCDPSession(page);
  const registration = new Promise<string>((resolve) =>
    devTools.on('ServiceWorker.workerRegistrationUpdated', ({ registrations }) =>
      resolve(registrations[0].registrationId),
    ),
  );
  await devTools.send('ServiceWorker.enable');
  await page.goto('about:blank');
  site.restore();

  const sync = {
    origin: site.url,
    registrationId: await registration,
    tag: 'holdfast-outbox',
    lastChance: false,
  };
  await devTools.send('ServiceWorker.dispatchSyncEvent', sync);
  await expect.poll(() => bodiesAt(site)).toEqual(['a']);
  const later = await open();
  await expect.poll(() => result(later, id)).toEqual({ status: 201, text: '{"id":42}' });
});

test('no trigger sends before Retry-After, not even after a restart', async ({ site, open }) => {
  serveOutbox(site, QUICK);
  scriptApi(site, (_, response) => response.set('Retry-After', '120').sendStatus(503));
  site.app.use((_, response) => response.send('ok'));
  const page = await open();
  const id = await queue(page, '/api/a', 'a');
  await flush(page);
  for (const trigger of Object.values(triggers)) await trigger(page);
  await fireSync(page, 'holdfast-outbox');
  await retry(page, id);
  await flush(page);
  expect(bodiesAt(site)).toEqual(['a']);
  expect((await list(page))[0].retryAt).toBeGreaterThan(Date.now() + 60_000);
});

test('our own backoff survives a restart, and only flush skips it', async ({ site, open }) => {
  serveOutbox(site, SLOW);
  scriptApi(site, 503);
  site.app.use((_, response) => response.send('ok'));
  const page = await open();
  const waiting = await recordEvents(page, 'write-waiting');
  await queue(page, '/api/a', 'a');
  await expect.poll(waiting).toMatchObject([{ reason: 'status', failures: 1 }]);
  for (const trigger of Object.values(triggers)) if (trigger !== flush) await trigger(page);
  await queue(page, '/api/b', 'b');
  expect(bodiesAt(site)).toEqual(['a']);
  await flush(page);
  expect(bodiesAt(site)).toEqual(['a', 'a', 'b']);
});

test('every tab can watch the outbox, and a delivered write invalidates the cached read', async ({
  site,
  open,
}) => {
  site.worker({
    routes: [{ match: '/api/', cache: { strategy: 'cache-first', ttlMs: 600_000 }, outbox: true }],
  });
  scriptApi(site);
  site.app.get('/api/a', (_, response) => response.send(`${bodiesAt(site).length} writes`));
  const [page, other] = [await open(), await open()];
  const delivered = await recordEvents(other, 'write-delivered');
  await other.evaluate(() => {
    hf.outbox.watch((writes) => {
      document.title = `${writes.length} waiting`;
    });
  });
  expect((await fetchFrom(page, '/api/a')).text).toBe('0 writes');
  await expect.poll(() => page.evaluate(() => hf.cache.entries())).toHaveLength(1);

  const [a, b] = await queueOffline(site, page, 'a', 'b');
  await expect(other).toHaveTitle('2 waiting');
  await discard(other, b);
  await expect(other).toHaveTitle('1 waiting');
  site.restore();
  await flush(other);
  await expect(other).toHaveTitle('0 waiting');
  await expect.poll(delivered).toMatchObject([{ id: a, status: 201 }]);
  expect((await fetchFrom(page, '/api/a')).text).toBe('1 writes');
});

test('persistent storage is asked for once a write waits, where the app opts in', async ({ site, open }) => {
  serveOutbox(site, {}, { outbox: { persist: true } });
  const page = await open();
  await page.evaluate(`navigator.storage.persist = async () => { document.title = 'asked'; }; 0`);
  await queueOffline(site, page, 'a');
  await expect(page).toHaveTitle('asked');
});
