import { test } from '../cache/origin.js';
import { dropInPage, expect, recordEvents, rejection } from '../harness/index.js';
import { LISTENING } from '../lifecycle/private-site.js';
import { untilKept } from '../lifecycle/shell-kit.js';
import {
  hashOf,
  hashOfRead,
  numbered,
  recording,
  save,
  saved,
  serveJobPages,
  serveRecords,
  shown,
  wholeJob,
} from './kit.js';

test('what must not be saved fails with its reason, and a broken connection is tried again', async ({
  site,
  cached,
}) => {
  let breaks = 1;
  site.app.get('/api/private', (_request, response) => response.set('Cache-Control', 'no-store').send('x'));
  site.app.get('/api/behind', (_request, response) => response.redirect('/login?next=behind'));
  site.app.get(['/login', '/api/film.mp4'], (_request, response) => response.send('<!doctype html>'));
  site.app.get('/api/cut', (request, response) =>
    response.set('Content-Length', '9').write('part', () => request.socket.destroy()),
  );
  site.app.get('/api/flaky', (request, response) =>
    breaks-- > 0 ? request.socket.destroy() : response.json(1),
  );
  const page = await cached('network-first');
  const { saved, failed } = await save(
    page,
    'day',
    ['private', 'behind', 'film.mp4', 'cut', 'flaky'].map((name) => `/api/${name}`),
  );
  expect(failed.map(({ reason }) => reason)).toEqual(['not-storable', 'login', 'not-storable', 'network']);
  expect(failed[0].message).toContain('ignoreNoStore');
  expect(saved).toEqual([`${site.url}/api/flaky`]);
});

test('a large body that breaks off goes on from there, unless it has changed meanwhile', async ({
  site,
  cached,
}) => {
  const versions = [recording(30), recording(30).reverse()];
  const page = await cached('cache-only');
  const progress = await recordEvents(page, 'save-progress');
  // At a break, the browser drops what the worker has not read yet.
  const untilRead = (set: string, size: number) =>
    expect
      .poll(async () => (await progress()).some(({ name, bytes }) => name === set && bytes >= size))
      .toBe(true);
  site.app.get('/api/:name', ({ params, headers, socket }, response) => {
    const tries = site.arrivals(`/api/${params.name}`).length;
    const version = Number(params.name === 'changing' && tries > 1);
    const [body, tag] = [versions[version], `"${version}"`];
    const from = headers['if-range'] === tag ? Number(/\d+/.exec(headers.range)[0]) : 0;
    response.set({ ETag: tag, 'Accept-Ranges': 'bytes', 'Content-Length': `${body.length - from}` });
    if (from) response.status(206).set('Content-Range', `bytes ${from}-${body.length - 1}/${body.length}`);
    if (version || body.length - from <= 2e6) response.end(body.subarray(from));
    else
      response.write(body.subarray(from, from + 2e6), () =>
        untilRead(params.name, from + 2e6).then(() => socket.end()),
      );
  });
  for (const name of ['steady', 'changing'])
    expect((await save(page, name, [`/api/${name}`])).failed).toEqual([]);
  expect(site.arrivals('/api/steady').filter(({ headers }) => !headers.range)).toHaveLength(1);
  expect(await hashOfRead(page, '/api/steady')).toEqual([200, null, hashOf(versions[0])]);
  expect(await hashOfRead(page, '/api/changing')).toEqual([200, null, hashOf(versions[1])]);
});

test('offline, a save fails soon and makes no set', async ({ site, cached }) => {
  const page = await cached('network-first');
  site.cut();
  const { failed } = await save(page, 'day', numbered('/api/', 300));
  expect(failed.filter(({ reason }) => reason === 'network')).toHaveLength(300);
  expect(failed.at(-1).message).toContain('not tried');
  expect(await saved(page)).toEqual([]);
});

test('a save stays inside a budget, and waits out a 429', async ({ site, open }) => {
  const budgets = { api: { windows: [{ limit: 5, windowMs: 500 }], maxWaitMs: 0 } };
  site.worker({ budgets, routes: [{ match: '/api/', cache: 'network-first', budget: 'api' }] });
  let refusals = 1;
  site.app.get('/api/14', (_request, response, next) =>
    refusals-- > 0 ? response.set('Retry-After', '1').sendStatus(429) : next(),
  );
  serveRecords(site);
  const page = await open();
  expect(await save(page, 'day', numbered('/api/', 15))).toMatchObject({ failed: [], saved: { length: 15 } });
  const times = site.arrivals().map(({ at }) => at);
  expect(times).toHaveLength(16);
  for (const [index, at] of times.slice(5).entries()) expect(at - times[index]).toBeGreaterThanOrEqual(499);
});

test('a page brings files that no route serves, is not saved without its code, and is found by a route for navigations', async ({
  site,
  open,
}) => {
  const pages = serveJobPages(site, { worker: '/sw.js' });
  site.worker(({ cache, composeWorker, savedSets }) =>
    composeWorker({
      features: [cache(), savedSets()],
      routes: [{ match: ({ request }) => request.mode === 'navigate', cache: 'network-first' }],
    }).listen(),
  );
  const page = await open();
  pages.brokenFile = 'word.js';
  expect((await save(page, 'day', ['/jobs/1'])).failed).toMatchObject([
    { reason: 'file', message: expect.stringContaining('word.js') },
  ]);
  pages.brokenFile = 'photo.svg';
  expect(await save(page, 'day', ['/jobs/1'])).toMatchObject({
    failed: [],
    missing: [`${site.url}/static/photo.svg`],
  });
  pages.brokenFile = '';
  await save(page, 'day', ['/jobs/1']);
  // The image that was saved before stays.
  pages.brokenFile = 'photo.svg';
  expect((await save(page, 'day', ['/jobs/1'])).missing).toEqual([]);

  site.cut();
  await page.goto(`${site.url}/jobs/1`);
  expect(await shown(page)).toEqual(wholeJob(1));
});

test("no-store pages are saved only with data-ignore-no-store, and never another user's", async ({
  site,
  open,
}) => {
  const tag = { shell: '', user: 'ada', 'ignore-no-store': '' };
  serveJobPages(site, tag).headers = { 'Cache-Control': 'no-store' };
  site.app.get('/other', (_request, response) => response.send(dropInPage({ ...tag, user: 'bob' })));
  const page = await open();
  expect((await save(page, 'day', ['/jobs/1', '/other'])).failed).toMatchObject([
    { url: `${site.url}/other`, reason: 'login' },
  ]);

  site.cut();
  await page.goto(`${site.url}/jobs/1`);
  expect(await shown(page)).toEqual(wholeJob(1));
  await page.evaluate('ready.then(() => hf.user.signOut())');
  expect((await page.goto(`${site.url}/jobs/1`)).status()).toBe(503);
});

test('of a saved page and the one that the shell has kept, the newer opens', async ({ site, open }) => {
  const state = { version: 1 };
  site.serve('/', dropInPage({ shell: '' }));
  site.app.get('/news', (_request, response) =>
    response
      .set({ 'Cache-Control': 'no-cache', Date: new Date(Date.now() + state.version * 5000).toUTCString() })
      .send(`${dropInPage({ shell: '' })}${LISTENING}<h1>v${state.version}</h1>`),
  );
  const page = await open();
  async function offline() {
    site.cut();
    await page.goto(`${site.url}/news`);
    site.restore();
    return page.textContent('h1');
  }
  await save(page, 'day', ['/news']);
  state.version = 2;
  await untilKept(await open('/news'), '/news');
  expect(await offline()).toBe('v2');
  state.version = 3;
  await page.evaluate('ready');
  await save(page, 'day', ['/news']);
  expect(await offline()).toBe('v3');
});

test('a composed worker without the feature says what to import', async ({ site, open }) => {
  site.worker(({ cache, composeWorker }) =>
    composeWorker({ features: [cache()], routes: [{ match: '/api/', cache: 'http' }] }).listen(),
  );
  const page = await open();
  expect((await rejection(page, "hf.cache.save('day', ['/api/a'])")).message).toContain(
    'needs the feature savedSets()',
  );
});

test('images that cannot be fetched do not end the save of other pages', async ({ site, open }) => {
  site.serve('/', dropInPage({ shell: '' }));
  site.app.get('/photos/:id', ({ socket }) => socket.destroy());
  site.app.get('/jobs/:id', (_request, response) =>
    response.send(`<!doctype html>${numbered('<img src=/photos/', 12).join('>')}>`),
  );
  const page = await open();

  const { saved, failed, missing } = await save(page, 'day', numbered('/jobs/', 80));

  expect([saved.length, failed, missing.length]).toEqual([80, [], 12]);
});
