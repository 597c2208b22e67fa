import {
  dropInPage,
  expect,
  fetchFrom,
  packagePage,
  readCache,
  readOutbox,
  recordEvents,
  rejection,
  test,
  waitForDrain,
} from '../harness/index.js';
import { updateNow } from './deploys.js';

function release(site, version) {
  site.worker(({ createWorker }, version) => {
    const routes = [
      { match: '/version', use: [async () => new Response(version)] },
      { match: '/api/', outbox: true },
    ];
    createWorker({ routes }).listen();
  }, version);
}

const versionOf = async (page) => (await fetchFrom(page, '/version')).text;

test('every tab learns of an update, and applying it settles in each', async ({ site, open }) => {
  release(site, 'v1');
  const [first, second] = [await open(), await open()];
  const heard = [await recordEvents(first, 'update'), await recordEvents(second, 'update')];
  expect(await updateNow(first)).toEqual([false, false]);

  release(site, 'v2');
  expect(await first.evaluate(() => hf.update.check())).toBe(true);
  const late = await open();
  heard.push(await recordEvents(late, 'update'));
  for (const events of heard) await expect.poll(events).toEqual([{ state: 'waiting' }]);
  expect(await versionOf(late)).toBe('v1');

  expect(await second.evaluate(() => hf.update.apply())).toBe(true);
  for (const events of heard) await expect.poll(events).toEqual([{ state: 'waiting' }, { state: 'applied' }]);
  expect(await first.evaluate(() => hf.update.apply())).toBe(false);
  expect([await versionOf(first), await readOutbox(first)]).toEqual(['v2', []]);
});

test('a changed tag goes through the update flow, and pending writes cross it', async ({ site, open }) => {
  let up = false;
  site.app.post('/api/notes', (_request, response) => response.sendStatus(up ? 201 : 503));
  site.serve('/', dropInPage({ outbox: '/api/' }));
  const page = await open();
  expect((await fetchFrom(page, '/api/notes', { method: 'POST', body: 'kept' })).status).toBe(202);

  site.serve('/', dropInPage({ cache: '/api/' }));
  await page.reload();
  await page.waitForFunction(() => window.hf?.update.waiting);
  expect(await page.evaluate(() => hf.update.apply())).toBe(true);
  expect(await readOutbox(page)).toHaveLength(1);

  up = true;
  await page.evaluate(() => hf.outbox.flush());
  await waitForDrain(page);
  expect(String(site.arrivals('/api/notes').at(-1).body)).toBe('kept');
});

test('an update with a wrong option is reported, and the current version goes on', async ({ site, open }) => {
  release(site, 'v1');
  const page = await open();
  const errors = await recordEvents(page, 'install-error');
  site.worker({ rotues: [] });

  expect((await rejection(page, 'hf.update.check()')).code).toBe('worker-failed');
  await expect
    .poll(errors)
    .toContainEqual(expect.objectContaining({ problem: 'options.rotues is not an option.' }));
  expect(await versionOf(page)).toBe('v1');
});

test('applying settles even while the old version is stuck in a request', async ({ site, open }) => {
  let answer = () => {};
  site.app.get('/api/slow', (_request, response) => {
    answer = () => response.send('done');
  });
  release(site, 'v1');
  const page = await open();
  const updates = await recordEvents(page, 'update');
  const slow = fetchFrom(page, '/api/slow');
  await expect.poll(() => site.arrivals('/api/slow')).toHaveLength(1);
  release(site, 'v2');
  await page.evaluate(() => hf.update.check());

  await page.clock.install();
  await page.evaluate('void (window.applying = hf.update.apply()).catch(() => {})');
  await page.clock.fastForward(30_000);
  expect((await rejection(page, 'applying')).code).toBe('deadline');
  answer();
  expect((await slow).text).toBe('done');
  await expect.poll(updates).toContainEqual({ state: 'applied' });
});

test('an update goes through although requests keep coming as the old version stops', async ({
  site,
  open,
}) => {
  release(site, 'v0');
  const page = await open();
  // Each round meets the moment of stopping about nine times in ten.
  for (const version of ['v1', 'v2', 'v3']) {
    release(site, version);
    await expect.poll(() => page.evaluate(() => hf.update.check())).toBe(true);
    const applied = await page.evaluate(async () => {
      const requests = setInterval(() => fetch('/version'), 3);
      setTimeout(() => clearInterval(requests), 400);
      return hf.update.apply();
    });
    expect([applied, await versionOf(page)]).toEqual([true, version]);
  }
});

test('an old page gets a clear error from a worker of another protocol, and its fetches go on', async ({
  site,
  open,
  request,
}) => {
  release(site, 'v1');
  const page = await open();
  release(site, 'v2');
  const script = await (await request.get(`${site.url}/sw.js`)).text();
  site.serve('/sw.js', script.replace(/PROTOCOL_VERSION = \d+/, '$&000'));
  await updateNow(page);

  expect(await rejection(page, 'hf.outbox.list()')).toEqual({
    code: 'protocol',
    message: expect.stringContaining('Reload the page'),
  });
  expect(await versionOf(page)).toBe('v2');
});

test('a page takes over from an earlier worker at the same URL that is not Holdfast', async ({
  site,
  page,
}) => {
  site.serve('/sw.js', 'onactivate = () => clients.claim()');
  site.serve('/old', '<script>navigator.serviceWorker.register("/sw.js")</script>');
  await page.goto(`${site.url}/old`);
  await page.waitForFunction(() => navigator.serviceWorker.controller);

  release(site, 'v1');
  await page.goto(site.url);
  await page.evaluate('ready.then(() => {})');
  expect(await versionOf(page)).toBe('v1');
});

test('two apps on one origin share neither storage nor events', async ({ site, open }) => {
  site.app.get('/api/x', (_request, response) => response.send('x'));
  site.app.post('/api/x', (_request, response) => response.sendStatus(503));
  for (const app of ['a', 'b']) {
    site.serve(`/${app}/`, packagePage({ worker: 'sw.js' }));
    site.worker(
      { routes: [{ match: '/api/', cache: 'cache-first', outbox: true }] },
      undefined,
      `/${app}/sw.js`,
    );
  }
  const [a, b] = [await open('/a/'), await open('/b/')];
  const heardByB = await recordEvents(b, 'user');
  await a.evaluate(() => hf.user.signIn({ id: 'ana' }));
  await b.evaluate(() =>
    hf.user
      .signIn({ id: 'ana' })
      .then(() => hf.user.signIn({ id: 'ben' }))
      .then(() => hf.user.signIn({ id: 'ana' })),
  );
  await fetchFrom(a, '/api/x', { method: 'POST' });
  await fetchFrom(a, '/api/x');

  await expect.poll(() => readCache(a)).toHaveLength(1);
  expect([(await readOutbox(a)).length, await readOutbox(b), await readCache(b)]).toEqual([1, [], []]);
  await expect.poll(heardByB).toEqual([{ id: 'ana' }, { id: 'ben' }, { id: 'ana' }]);
});
