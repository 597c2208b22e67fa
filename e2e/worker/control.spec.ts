import { expect, packagePage, recordEvents, rejection, stopWorker, test } from '../harness/index.js';

test('calls and events go on working after the worker has been stopped', async ({ site, open }) => {
  site.worker({});
  const [first, second] = [await open(), await open()];
  const users = await recordEvents(second, 'user');
  const starts = await recordEvents(second, 'start');

  for (const id of ['ana', 'ben']) {
    await stopWorker(first);
    await first.evaluate((id) => hf.user.signIn({ id }), id);
  }
  await expect.poll(users).toEqual([{ id: 'ana' }, { id: 'ben' }]);
  expect(await starts()).toHaveLength(2);
});

test('a listener hears nothing after it unsubscribes', async ({ site, open }) => {
  site.worker({});
  const page = await open();
  const all = await recordEvents(page, 'user');
  const heard = await page.evaluateHandle(() => {
    const ids = [];
    const stop = hf.on('user', ({ id }) => {
      ids.push(id);
      stop();
    });
    return ids;
  });
  await page.evaluate(() => hf.user.signIn({ id: 'ana' }).then(() => hf.user.signIn({ id: 'ben' })));

  await expect.poll(all).toHaveLength(2);
  expect(await heard.jsonValue()).toEqual(['ana']);
});

test("a call's error keeps its code and remedy", async ({ site, open }) => {
  site.worker({});
  const page = await open();

  expect(await rejection(page, 'hf.user.signIn({ id: 7 })')).toEqual({
    code: 'argument',
    message: 'user.id is 7. Give a string that is not empty.',
  });
  expect((await rejection(page, 'hf.user.signIn({ id() {} })')).code).toBe('argument');
});

test('a call that the worker cannot answer ends at its deadline', async ({ site, open }) => {
  site.serve('/', packagePage({ worker: '/sw.js', timeoutMs: 4000 }));
  site.worker(({ createWorker }) => {
    let deaf = false;
    self.addEventListener('message', (event) => {
      deaf ||= event.data === 'go deaf';
      if (deaf) event.stopImmediatePropagation();
    });
    createWorker().listen();
  });
  const page = await open();
  await page.evaluate(() => navigator.serviceWorker.controller.postMessage('go deaf'));

  expect(await rejection(page, 'hf.outbox.list()')).toEqual({
    code: 'deadline',
    message: expect.stringContaining('outbox.list'),
  });
});

test('a page and a worker of different protocols say so on connecting', async ({ site, page, request }) => {
  site.worker({});
  const script = await (await request.get(`${site.url}/sw.js`)).text();
  site.serve(
    '/sw.js',
    script.replace(/PROTOCOL_VERSION = \d+|version === \d+/, (found) => `${found}000`),
  );
  await page.goto(site.url);

  expect(await rejection(page, 'ready')).toEqual({
    code: 'protocol',
    message: expect.stringContaining('Reload the page'),
  });
});

test('storage reports usage and quota', async ({ site, open }) => {
  site.worker({});
  const { persisted, usage, quota } = await (await open()).evaluate(() => hf.storage());

  expect(persisted).toBe(false);
  expect(quota).toBeGreaterThan(usage);
});

test('a slow call survives a garbage collection in the page', async ({ site, open }) => {
  const held = [];
  site.app.get('/api/slow', (_request, response) => held.push(response));
  site.worker({ routes: [{ match: '/api/', cache: 'cache-first' }] });
  const page = await open();
  const call = page.evaluate(() => hf.cache.prefetch(['/api/slow']));
  await expect.poll(() => held).toHaveLength(1);
  await page.requestGC();
  await page.requestGC();
  held[0].send('done');

  expect(await call).toMatchObject([{ stored: true }]);
});

test('every tab can ask who is signed in, and hears of new credentials', async ({ site, open }) => {
  site.worker({});
  const [first, second] = [await open(), await open()];
  const heard = await recordEvents(second, 'user');
  expect(await second.evaluate(() => hf.user.current())).toBeUndefined();
  for (const user of [{ id: 'ana' }, { id: 'ana', headers: { Key: 'new' } }])
    await first.evaluate((user) => hf.user.signIn(user), user);

  expect(await second.evaluate(() => hf.user.current())).toBe('ana');
  await expect.poll(heard).toEqual([{ id: 'ana' }, { id: 'ana' }]);
});
