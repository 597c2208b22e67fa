import {
  dropInPage,
  expect,
  fetchFrom,
  readCache,
  rejection,
  stopWorker,
  test,
  waitForDrain,
} from '../harness/index.js';
import { codeUnder } from '../harness/manual.js';

const [killSwitch] = codeUnder('docs/reference/updates.md', 'The kill switch');
/** As in Firefox before 126. */
const withoutList = 'delete IDBFactory.prototype.databases;';
const config = {
  routes: [{ match: '/api/', cache: 'cache-first', outbox: true, budget: 'api' }],
  budgets: { api: { limit: 99, windowMs: 1000 } },
};

const leftovers = (page) =>
  page.evaluate(async () => [
    ...(await navigator.serviceWorker.getRegistrations()).map(() => 'a worker'),
    ...(await caches.keys()),
    ...(await indexedDB.databases()).map(({ name }) => name),
  ]);

/**
 * A tab with a waiting write keeps calling its worker. If a call comes just as Chromium stops that one, the next
 * version waits until a client opens in the scope. This stands for the person's next page.
 */
const remindBrowser = (page) =>
  page.evaluate(async () => {
    if ((await navigator.serviceWorker.getRegistration())?.waiting)
      new Worker('/holdfast.js#holdfast-bypass').terminate();
  });

/** An app that has used every kind of storage, beside some of the site's own. */
async function usedApp({ site, open }, pendingWrite: boolean) {
  site.serve('/', dropInPage({ config, user: 'ana', shell: '' }));
  site.app.get('/api/x', (_request, response) => response.send('x'));
  site.app.post('/api/x', (_request, response) =>
    response.sendStatus(pendingWrite && !site.mended ? 503 : 201),
  );
  const page = await open();
  await fetchFrom(page, '/api/x', { method: 'POST', body: 'work' });
  await fetchFrom(page, '/api/x');
  await expect.poll(() => readCache(page)).toHaveLength(1);
  await expect.poll(() => page.evaluate(async () => !!(await caches.match('/')))).toBe(true);
  await page.evaluate(() => caches.open('holdfast:shell-kept:/other/'));
  return page;
}

const others = ['holdfast:shell-kept:/other/'];

async function expectDeliveryOnReinstall({ site, open }) {
  site.mended = true;
  const before = site.arrivals('/api/').length;
  const page = await open();
  await page.evaluate(() => hf.outbox.flush());
  await waitForDrain(page);
  expect(
    site
      .arrivals('/api/')
      .slice(before)
      .map(({ body }) => String(body)),
  ).toEqual(['work']);
}

test('uninstall removes everything, and a restart of the worker brings nothing back', async ({
  site,
  open,
}) => {
  const page = await usedApp({ site, open }, false);
  await page.evaluate(() => hf.uninstall());

  expect(await leftovers(page)).toEqual(others);
  expect((await fetchFrom(page, '/api/x')).headers['cache-status']).toBeUndefined();
  expect((await rejection(page, 'hf.outbox.list()')).message).toContain('removed');

  await stopWorker(page);
  await expect.poll(async () => (await fetchFrom(page, '/api/x')).headers['cache-status']).toBeUndefined();
  await expect.poll(() => leftovers(page)).toEqual(others);
});

test('uninstall refuses to strand a write, and can keep it for a later install', async ({ site, open }) => {
  const page = await usedApp({ site, open }, true);
  expect(await rejection(page, 'hf.uninstall()')).toEqual({
    code: 'pending-writes',
    message: expect.stringContaining('1'),
  });
  expect(await readCache(page)).toHaveLength(1);

  await page.evaluate(() => hf.uninstall({ pending: 'keep' }));
  expect(await leftovers(page)).toEqual([...others, 'holdfast:outbox:/']);
  await page.close();
  await expectDeliveryOnReinstall({ site, open });
});

test('uninstall drops writes when told to', async ({ site, open }) => {
  const page = await usedApp({ site, open }, true);
  await page.evaluate(() => hf.uninstall({ pending: 'discard' }));

  expect(await leftovers(page)).toEqual(others);
});

for (const [name, pendingWrite, script, left] of [
  ['removes everything', false, killSwitch, []],
  ['spares pending writes', true, killSwitch, ['holdfast:outbox:/']],
  ['removes everything without a list of databases', false, withoutList + killSwitch, []],
  ['spares pending writes without that list', true, withoutList + killSwitch, ['holdfast:outbox:/']],
  ['drops pending writes when told to', true, killSwitch.replace('= false', '= true'), []],
]) {
  test(`the manual's kill switch ${name}`, async ({ site, open, request }) => {
    const page = await usedApp({ site, open }, pendingWrite);
    const dropIn = await (await request.get(`${site.url}/holdfast.js`)).text();
    site.serve('/holdfast.js', script);
    await page.evaluate(async () => void (await navigator.serviceWorker.ready).update());

    await expect.poll(() => remindBrowser(page).then(() => leftovers(page))).toEqual([...others, ...left]);
    if (!left.length) return;
    await page.close();
    site.serve('/holdfast.js', dropIn);
    await expectDeliveryOnReinstall({ site, open });
  });
}
