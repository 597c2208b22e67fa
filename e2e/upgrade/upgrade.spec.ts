import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Page } from '@playwright/test';
import { callThroughPage } from '../../src/testing/call-through-page.js';
import {
  bundle,
  dropInPage,
  expect,
  fetchFrom,
  packagePage,
  readCache,
  recordEvents,
  root,
  type Site,
  stopWorker,
  test,
} from '../harness/index.js';
import { updateNow } from '../lifecycle/deploys.js';
import { fates, flush, list, queue, result, retry } from '../outbox/kit.js';
import { dumpProfile, restoreProfile } from './profile.js';
import { buildReleased, hasHistory } from './released-build.js';

test.describe.configure({ mode: 'default', timeout: 120_000 });

/** What the tag of 0.1.0 stored in `fill`. It is never edited; `WRITE_PROFILE=1` had the test of the tag write it. */
const PROFILE = new URL('fixtures/profile-0.1.0.json', import.meta.url);

const HOUR_MS = 3_600_000;
const OPTIONS = {
  budgets: { reads: [{ limit: 50, windowMs: HOUR_MS }] },
  routes: [
    { match: '/api/read/', cache: 'network-first', budget: 'reads' },
    { match: '/api/', outbox: true },
  ],
};

/** Serves the app from the built package in `folder`, with the tag and its shell or with the package's entries. */
function deploy(site: Site, kind: 'tag' | 'package', folder: string) {
  const script = (contents: string, globalName?: string) =>
    bundle('', { stdin: { contents, resolveDir: folder }, globalName });
  site.serve('/client.js', script("export { createClient } from 'holdfast-sw/client'", 'client'));
  if (kind === 'tag') {
    site.serve('/holdfast.js', readFileSync(join(folder, 'dist/holdfast.js'), 'utf8'));
  } else {
    const start = `createWorker(${JSON.stringify(OPTIONS)}).listen()`;
    site.serve('/sw.js', script(`import { createWorker } from 'holdfast-sw/sw'; ${start}`));
    site.serve('/page-entry.js', script("export * from 'holdfast-sw'", 'PageEntry'));
  }
  const head = kind === 'tag' ? dropInPage({ config: OPTIONS, shell: '/kept' }) : packagePage();
  site.serve('/', head);
  site.serve('/kept', `${head}<h1></h1><script src="/kept.js"></script>`);
  site.serve('/kept.js', "document.querySelector('h1').textContent = 'Kept'");
}

/** Until it `accepts`, it refuses the document and drops every other write. `applied` has what it took after that. */
function serveApi(site: Site) {
  const api = { accepts: false, applied: [] };
  site.app.get('/api/read/:name', ({ params }, response) => response.json(params.name));
  site.app.use('/api', ({ url, body, headers, socket }, response) => {
    if (!api.accepts) return url === '/doc' ? response.status(412).send('theirs') : socket.destroy();
    api.applied.push(`${body} as ${headers.authorization}`);
    response.status(201).json({ saved: `${body}` });
  });
  return api;
}

async function fill(site: Site, page: Page) {
  await page.evaluate(async (windowMs) => {
    await hf.user.signIn({ id: 'ann', headers: { Authorization: 'Bearer ann' } });
    await hf.budgets.set('exports', [{ limit: 5, windowMs }]);
    await hf.budgets.acquire('exports');
  }, HOUR_MS);
  for (const name of ['a', 'b']) await fetchFrom(page, `/api/read/${name}`);
  await expect.poll(() => readCache(page)).toHaveLength(2);
  site.cut();
  await queue(page, '/api/doc', 'failed', { method: 'PUT' });
  await queue(page, '/api/doc', 'held', { method: 'PATCH' });
  for (const body of ['first', 'second']) await queue(page, '/api/notes', body);
  site.restore();
  await expect
    .poll(() => flush(page).then(() => fates(page)))
    .toEqual(['failed: status', 'held', 'waiting', 'waiting']);
}

async function expectAllToOpen(site: Site, api: ReturnType<typeof serveApi>, page: Page) {
  expect(await page.evaluate(() => hf.user.current())).toBe('ann');
  const budgets = await page.evaluate(() => hf.budgets.list());
  expect(Object.fromEntries(budgets.map(({ name, limits }) => [name, limits]))).toMatchObject({
    reads: [{ limit: 50, remaining: 48 }],
    exports: [{ limit: 5, remaining: 4, windowMs: HOUR_MS }],
  });

  site.cut();
  for (const name of ['a', 'b']) expect((await fetchFrom(page, `/api/read/${name}`)).text).toBe(`"${name}"`);
  expect(await fates(page)).toEqual(['failed: status', 'held', 'waiting', 'waiting']);
  const [failed] = await list(page);
  expect(await result(page, failed.id)).toEqual({ status: 412, text: 'theirs' });

  api.accepts = true;
  site.restore();
  await expect.poll(() => flush(page).then(() => fates(page))).toEqual(['failed: status', 'held']);
  await retry(page, failed.id);
  await expect.poll(() => list(page)).toEqual([]);
  expect(api.applied).toEqual(['first', 'second', 'failed', 'held'].map((body) => `${body} as Bearer ann`));
}

async function expectKeptPageToOpen(site: Site, open: (path: string) => Promise<Page>) {
  site.cut();
  const page = await open('/kept');
  await expect(page.locator('h1')).toHaveText('Kept');
  await page.close();
  site.restore();
}

/** Calls, events, `watch` and the typed client, from a page that runs the old code. */
async function expectOldPageToWork(site: Site, page: Page) {
  const [requests, delivered] = [
    await recordEvents(page, 'request'),
    await recordEvents(page, 'write-delivered'),
  ];
  await page.evaluate(() => {
    hf.outbox.watch((writes) => Object.assign(window, { watched: writes.length }));
    window.api = client.createClient({ baseUrl: '/api' });
  });
  site.cut();
  expect(await page.evaluate(() => api.get('/read/a'))).toMatchObject({ data: 'a', cached: true });
  const write = await page.evaluateHandle(() => api.post('/notes', { body: 'typed' }));
  await page.waitForFunction('window.watched === 1');
  site.restore();
  await flush(page);
  expect(await write.evaluate(async (write) => (await write.answer()).data)).toEqual({
    saved: expect.stringContaining('typed'),
  });
  await page.waitForFunction('window.watched === 0');
  await expect.poll(delivered).toMatchObject([{ id: await write.evaluate(({ receipt }) => receipt) }]);
  await expect.poll(requests).toContainEqual(expect.objectContaining({ url: `${site.url}/api/notes` }));
  expect((await page.evaluate(() => hf.metrics())).routes).toHaveProperty(['/api/read/']);

  await page.evaluate(() => hf.user.signOut());
  expect(await page.evaluate(() => hf.cache.entries())).toEqual([]);
  await page.evaluate(() => hf.uninstall());
  expect(await page.evaluate(() => navigator.serviceWorker.getRegistrations())).toEqual([]);
}

/** Version 0.1.0 has no call `status`. */
const isNewWorker = (page: Page) =>
  callThroughPage(page, 'status').then(
    () => true,
    () => false,
  );

// Without the history there is nothing to build, and the test of the profile stands alone.
for (const kind of hasHistory ? (['package', 'tag'] as const) : []) {
  test(`what the ${kind} of 0.1.0 stored opens after an update, and its page goes on working`, async ({
    site,
    open,
  }) => {
    deploy(site, kind, await buildReleased());
    const api = serveApi(site);
    const old = await open();
    await old.addScriptTag({ url: '/client.js' });
    await fill(site, old);
    if (kind === 'tag') {
      const kept = await recordEvents(old, 'shell-kept');
      const tab = await open('/kept');
      await expect.poll(kept).not.toEqual([]);
      await tab.close();
      if (process.env.WRITE_PROFILE) writeFileSync(PROFILE, await dumpProfile(old));
    }

    expect(await isNewWorker(old)).toBe(false);
    deploy(site, kind, root);
    expect(await updateNow(old)).toEqual([true, true]);
    expect(await isNewWorker(old)).toBe(true);
    await stopWorker(old);

    if (kind === 'tag') await expectKeptPageToOpen(site, open);
    await expectAllToOpen(site, api, await open());
    await expectOldPageToWork(site, old);
  });
}

test('a profile that 0.1.0 left behind opens', async ({ site, page, open }) => {
  deploy(site, 'tag', root);
  const api = serveApi(site);
  site.serve('/blank', '<!doctype html>');
  await page.goto(`${site.url}/blank`);
  await restoreProfile(page, readFileSync(PROFILE, 'utf8'));

  const app = await open();
  await expectKeptPageToOpen(site, open);
  await expectAllToOpen(site, api, app);
});
