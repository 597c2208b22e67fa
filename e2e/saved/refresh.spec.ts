import { test, workerWithClock } from '../cache/origin.js';
import { expect, recordEvents, stopWorker } from '../harness/index.js';
import { read, save, saved, serveRecords } from './kit.js';

test('a set is refreshed while a page is open, through failures and stops, and not while data is to be saved', async ({
  site,
  cached,
  open,
  context,
}) => {
  const api = serveRecords(site);
  await context.addInitScript(
    "Object.defineProperty(navigator.connection, 'saveData', { get: () => !window.mayRefresh })",
  );
  const first = await cached('cache-only');
  await save(first, 'day', ['/api/a', '/api/b'], { refreshMs: 1000 });
  await first.close();
  const page = await open();
  const dues = await recordEvents(page, 'saved-due');
  const asked = site.arrivals().length;
  api.version = 2;
  await expect.poll(async () => (await dues()).length).toBeGreaterThan(1);
  expect(site.arrivals()).toHaveLength(asked);

  api.statuses.b = 500;
  const changes = await recordEvents(page, 'saved-change');
  await page.evaluate('window.mayRefresh = true');
  await expect.poll(changes).toContainEqual({ name: 'day' });
  expect(await read(page, '/api/a', '/api/b')).toEqual(['a v1', 'b v1']);

  // What the server says is gone does not hold back the rest for ever.
  api.statuses.b = 404;
  await stopWorker(page);
  await expect.poll(() => read(page, '/api/a', '/api/b')).toEqual(['a v2', 'offline']);
  expect(await saved(page)).toMatchObject([{ count: 1, failed: 1, refreshMs: 1000 }]);
});

test('Periodic Sync is asked for, and refreshes the sets that are due', async ({ site, context, open }) => {
  const api = serveRecords(site);
  const setClock = workerWithClock(site, 'cache-only');
  const page = await open();
  const devTools = await context.newCDPSession(page);
  const { targetInfo } = await devTools.send('Target.getTargetInfo');
  const browser = await context.browser().newBrowserCDPSession();
  await browser.send('Browser.grantPermissions', {
    permissions: ['periodicBackgroundSync'],
    browserContextId: targetInfo.browserContextId,
  });
  const tags = () =>
    page.evaluate('navigator.serviceWorker.ready.then(({ periodicSync }) => periodicSync.getTags())');
  await save(page, 'hourly', ['/api/a'], { refreshMs: 3_600_000 });
  await save(page, 'daily', ['/api/b'], { refreshMs: 86_400_000 });
  await expect.poll(tags).toEqual(['holdfast-saved']);

  api.version = 2;
  await setClock(page, 7200);
  const registered = new Promise<string>((resolve) =>
    devTools.on(
      'ServiceWorker.workerRegistrationUpdated',
      ({ registrations: [ours] }) => ours && resolve(ours.registrationId),
    ),
  );
  await devTools.send('ServiceWorker.enable');
  const registrationId = await registered;
  await devTools.send('ServiceWorker.dispatchPeriodicSyncEvent', {
    origin: site.url,
    registrationId,
    tag: 'holdfast-saved',
  });
  await expect.poll(() => read(page, '/api/a', '/api/b')).toEqual(['a v2', 'b v1']);

  await page.evaluate(() => Promise.all(['hourly', 'daily'].map((name) => hf.cache.unsave(name))));
  await expect.poll(tags).toEqual([]);
});
