import {
  expect,
  fetchFrom,
  recordEvents,
  rejection,
  stopWorker,
  test,
  waitForDrain,
} from '../harness/index.js';
import {
  bodiesAt,
  discard,
  flush,
  keysAt,
  list,
  QUICK,
  queue,
  queueOffline,
  result,
  retry,
  SLOW,
  scriptApi,
  serveOutbox,
  states,
  writesAt,
} from './kit.js';

test('a write outlasts a 500, a 503, a 429, a 408 and a stop in mid-send, under one key', async ({
  site,
  open,
}) => {
  serveOutbox(site, QUICK);
  const api = scriptApi(site, 500, 503, 408, 'hang', 429);
  const page = await open();
  const [id] = await queueOffline(site, page, 'a');
  site.restore();
  await expect.poll(() => api.hung).toHaveLength(1);
  await stopWorker(page);
  await expect.poll(() => keysAt(site)).toEqual(Array(6).fill(id));
  await waitForDrain(page);
});

test('a redirect to a login page pauses the write, and one to what it made delivers it', async ({
  site,
  open,
}) => {
  serveOutbox(site, QUICK);
  scriptApi(
    site,
    (_, response) => response.redirect(303, '/made'),
    (_, response) => response.redirect(302, '/login'),
  );
  site.app.get('/login', (_, response) => response.send('<h1>Log in</h1>'));
  site.app.get('/made', (_, response) => response.json({ id: 7 }));
  const page = await open();
  await page.evaluate(() => hf.user.signIn({ id: 'ann' }));
  const [made, portal] = await queueOffline(site, page, 'a', 'b');
  site.restore();
  await flush(page);
  await flush(page);
  expect(await list(page)).toMatchObject([{ id: portal, state: 'paused', reason: 'unauthorized' }]);
  expect(bodiesAt(site)).toEqual(['a', 'b']);
  expect((await result(page, made)).text).toBe('{"id":7}');

  await page.evaluate(() => hf.user.signIn({ id: 'ann' }));
  await waitForDrain(page);
  expect(bodiesAt(site)).toEqual(['a', 'b', 'b']);
});

test("the route's own test can accept a redirect to a page, and reject a 200", async ({ site, open }) => {
  site.worker(({ createWorker }) => {
    const accept = async (response) => (await response.text()).includes('Thanks');
    createWorker({ routes: [{ match: '/api/', outbox: { accept } }] }).listen();
  });
  scriptApi(site, (_, response) => response.redirect(303, '/thanks'), 200);
  site.app.get('/thanks', (_, response) => response.send('<h1>Thanks</h1>'));
  const page = await open();
  const [, rejected] = await queueOffline(site, page, 'a', 'b');
  site.restore();
  await flush(page);
  expect(await list(page)).toMatchObject([{ id: rejected, state: 'failed', reason: 'rejected' }]);
  expect(await result(page, rejected)).toEqual({ status: 200, text: 'answer 200' });
});

test('a route can name the pages at which a redirect may end', async ({ site, open }) => {
  serveOutbox(site, { redirectsTo: '/thanks' });
  scriptApi(site, ...['/thanks', '/other'].map((path) => (_, response) => response.redirect(303, path)));
  site.app.get(['/thanks', '/other'], (_, response) => response.send('<h1>A page</h1>'));
  const page = await open();
  const [, other] = await queueOffline(site, page, 'a', 'b');
  site.restore();
  await flush(page);
  expect(await list(page)).toMatchObject([{ id: other, state: 'failed', reason: 'redirect' }]);
});

test("a route's test that throws is reported, and the write is not sent again", async ({ site, open }) => {
  site.worker(({ createWorker }) => {
    const accept = async (response) => (await response.json()).ok;
    createWorker({ routes: [{ match: '/api/', outbox: { accept } }] }).listen();
  });
  scriptApi(site, 204);
  const page = await open();
  const errors = await recordEvents(page, 'error');
  await queueOffline(site, page, 'a');
  site.restore();
  await flush(page);
  expect(await list(page)).toMatchObject([{ state: 'failed', reason: 'rejected', status: 204 }]);
  await expect.poll(errors).toMatchObject([{ problem: expect.stringContaining('JSON') }]);
});

test('a retry with only a new Authorization keeps its key', async ({ site, open }) => {
  serveOutbox(site);
  scriptApi(site, 401);
  const page = await open();
  const [id] = await queueOffline(site, page, 'a');
  site.restore();
  await expect.poll(() => list(page)).toMatchObject([{ state: 'paused' }]);
  await retry(page, id, { headers: { Authorization: 'Bearer new' } });
  await waitForDrain(page);
  expect(keysAt(site)).toEqual([id, id]);
  expect(site.arrivals('/api/').at(-1).headers.authorization).toBe('Bearer new');
});

test('a hook can renew a token in the body before a replay, and the stored content stays recoverable', async ({
  site,
  open,
}) => {
  site.worker(({ createWorker }) => {
    async function prepare(request) {
      const form = new URLSearchParams(await request.text());
      form.set('nonce', await (await fetch('/nonce')).text());
      return new Request(request, { body: form });
    }
    createWorker({ routes: [{ match: '/api/', outbox: { prepare } }] }).listen();
  });
  scriptApi(site, 403);
  site.app.get('/nonce', (_, response) => response.send('fresh'));
  const page = await open();
  site.cut();
  const id = await queue(page, '/api/comments', 'nonce=old&text=hello', {
    headers: { Authorization: 'secret' },
  });
  await queue(page, '/api/comments', undefined, { method: 'DELETE' });
  await page.evaluate(() =>
    fetch('/api/comments', { method: 'PUT', body: new Uint8Array([255, 0]) }).then(() => {}),
  );
  site.restore();
  await flush(page);

  expect([bodiesAt(site), keysAt(site)]).toEqual([['nonce=fresh&text=hello'], [id]]);
  const exported = await page.evaluate(() => hf.outbox.export());
  expect(exported.map(({ body, encoding }) => [body, encoding])).toEqual([
    ['nonce=old&text=hello', 'utf-8'],
    [undefined, undefined],
    ['/wA=', 'base64'],
  ]);
  expect(JSON.stringify(exported)).not.toContain('secret');
});

test("a refused write is kept with the server's answer, and retry can change it under a new key", async ({
  site,
  open,
}) => {
  serveOutbox(site);
  scriptApi(site, 412, 412, 200);
  const page = await open();
  const failed = await recordEvents(page, 'write-failed');
  site.cut();
  const id = await queue(page, '/api/doc', 'v1', {
    method: 'PUT',
    headers: { 'If-Match': '"1"', 'X-Old': 'x' },
  });
  site.restore();
  await flush(page);
  await expect.poll(failed).toMatchObject([{ id, state: 'failed', status: 412 }]);
  expect(await result(page, id)).toEqual({ status: 412, text: 'answer 412' });

  await retry(page, id);
  await expect.poll(failed).toHaveLength(2);
  await retry(page, id, { body: 'merged', headers: { 'If-Match': '"2"', 'X-Old': null } });
  await waitForDrain(page);
  const [, unchanged, changed] = writesAt(site);
  expect(unchanged.headers['idempotency-key']).toBe(id);
  expect(changed.headers['idempotency-key']).toMatch(/^[\w-]{36}$/);
  expect(changed.headers['idempotency-key']).not.toBe(id);
  expect([`${changed.body}`, changed.headers['if-match'], changed.headers['x-old']]).toEqual([
    'merged',
    '"2"',
    undefined,
  ]);
  expect((await result(page, id)).status).toBe(200);
});

test('a wrong call is refused with its cause, and loses nothing', async ({ site, open }) => {
  serveOutbox(site, SLOW, { outbox: { maxBodyBytes: 10 } });
  scriptApi(site, 503);
  const page = await open();
  const id = await queue(page, '/api/a', 'a');
  for (const [call, code, cause] of [
    ["retry('nope')", 'not-found', 'nope'],
    ["discard('1')", 'not-found', '1'],
    ['discard(7)', 'argument', 'id is 7'],
    [`retry('${id}', { body: {} })`, 'argument', 'changes.body'],
    [`retry('${id}', { body: 'x'.repeat(11) })`, 'argument', 'maxBodyBytes'],
    [`retry('${id}', { heders: {} })`, 'argument', 'changes.heders'],
    [`retry('${id}', { headers: { 'a b': 'c' } })`, 'argument', 'changes.headers.a b'],
  ]) {
    expect(await rejection(page, `hf.outbox.${call}`)).toEqual({
      code,
      message: expect.stringContaining(cause),
    });
  }
  expect(await result(page, 'nope')).toBeUndefined();
  await flush(page);
  expect([bodiesAt(site), keysAt(site)]).toEqual([
    ['a', 'a'],
    [id, id],
  ]);
});

test('a write in flight can be discarded but not changed', async ({ site, open }) => {
  serveOutbox(site, { waitMs: 0 });
  const api = scriptApi(site, 'hang');
  const page = await open();
  const id = await queue(page, '/api/a', 'a');
  await queue(page, '/api/b', 'b');
  await expect.poll(() => api.hung).toHaveLength(1);
  expect((await rejection(page, `hf.outbox.retry('${id}', { body: 'x' })`)).code).toBe('conflict');
  await discard(page, id);
  await waitForDrain(page);
  expect(bodiesAt(site)).toEqual(['a', 'b']);
});

test('a 409 is tried a few more times after an attempt of unknown outcome, and otherwise fails at once', async ({
  site,
  open,
}) => {
  serveOutbox(site, { ...QUICK, waitMs: 0 });
  const api = scriptApi(site, 'drop');
  api.otherwise = 409;
  const page = await open();
  await queue(page, '/api/doubted', 'a');
  await queue(page, '/api/certain', 'b');
  await expect.poll(() => states(page)).toEqual(['failed', 'failed']);
  expect(bodiesAt(site, '/api/doubted')).toHaveLength(6);
  expect(bodiesAt(site, '/api/certain')).toHaveLength(1);
});

test('a write fails after too many server errors, or unsent once too old', async ({ site, open }) => {
  site.worker({
    routes: [
      { match: '/api/old', outbox: { maxAgeMs: 0 } },
      { match: '/api/', outbox: { ...QUICK, maxFailures: 3 } },
    ],
  });
  scriptApi(site).otherwise = 500;
  const page = await open();
  await queueOffline(site, page, 'a', 'old');
  site.restore();
  await flush(page);
  await expect
    .poll(() => list(page))
    .toMatchObject([
      { state: 'failed', reason: 'status', status: 500, failures: 3 },
      { state: 'failed', reason: 'expired' },
    ]);
  expect(bodiesAt(site)).toEqual(['a', 'a', 'a']);
});

test("time offline uses up no attempts, though the browser's cache answers reads meanwhile", async ({
  site,
  open,
}) => {
  serveOutbox(site, { maxFailures: 1 });
  site.app.get('/api/fixed', (_, response) => response.set('Cache-Control', 'max-age=600').send('x'));
  const page = await open();
  await fetchFrom(page, '/api/fixed');
  await queueOffline(site, page, 'a');
  for (let round = 0; round < 8; round++) {
    expect((await fetchFrom(page, '/api/fixed')).text).toBe('x');
    await flush(page);
  }
  expect(await list(page)).toMatchObject([{ reason: 'offline', failures: 0 }]);
});

test('a CORS failure does not repeat a write for ever, even if the app makes no other request', async ({
  site,
  otherSite,
  open,
}) => {
  site.worker({ routes: [{ match: `${otherSite.url}/api/`, outbox: { ...QUICK, maxFailures: 2 } }] });
  scriptApi(otherSite);
  const page = await open();
  await queue(page, `${otherSite.url}/api/a`, 'a');
  for (let round = 0; round < 8; round++) await flush(page);
  expect(await list(page)).toMatchObject([{ state: 'failed', reason: 'network' }]);
  expect(bodiesAt(otherSite)).toHaveLength(5);
});

test('a network error counts while the origin answers other requests', async ({ site, open }) => {
  serveOutbox(site, { ...SLOW, maxFailures: 1 });
  site.app.get('/api/read', (_, response) => response.send('x'));
  site.app.all('/api/a', (request) => request.socket.destroy());
  const page = await open();
  await queue(page, '/api/a', 'a');
  await expect
    .poll(async () => (await fetchFrom(page, '/api/read')) && list(page))
    .toMatchObject([{ state: 'failed', reason: 'network' }]);
});

test('an answer whose body is cut off still confirms the write', async ({ site, open }) => {
  serveOutbox(site);
  scriptApi(site, (request, response) =>
    response
      .status(201)
      .set('Content-Length', '99')
      .write('x', () => request.socket.end()),
  );
  const page = await open();
  const [id] = await queueOffline(site, page, 'a');
  site.restore();
  await flush(page);
  expect([await list(page), bodiesAt(site)]).toEqual([[], ['a']]);
  expect(
    await page.evaluate(async (id) => (await hf.outbox.result(id)).headers.get('Holdfast-Body'), id),
  ).toBe('missing');
});
