import { expect, recordEvents, stopWorker, test, waitForDrain } from '../harness/index.js';
import {
  bodiesAt,
  keysAt,
  list,
  QUICK,
  queue,
  result,
  SLOW,
  scriptApi,
  send,
  serveOutbox,
  writesAt,
} from './kit.js';

test('an offline write gets a marked receipt, survives a stop, and arrives once unprompted', async ({
  site,
  open,
}) => {
  serveOutbox(site);
  scriptApi(site);
  const page = await open();
  const queued = await recordEvents(page, 'write-queued');
  site.cut();

  const { status, headers, text } = await send(page, '/api/notes', 'milk');
  const id = headers['holdfast-queued'];
  expect([status, JSON.parse(text)]).toEqual([202, { holdfast: { queued: id } }]);
  await expect.poll(queued).toMatchObject([{ id }]);
  await stopWorker(page);
  expect(await list(page)).toMatchObject([{ id, method: 'POST', url: `${site.url}/api/notes`, bytes: 4 }]);

  site.restore();
  await expect.poll(() => bodiesAt(site)).toEqual(['milk']);
  await waitForDrain(page);
  expect(keysAt(site)).toEqual([id]);
  expect(await result(page, id)).toEqual({ status: 201, text: 'answer 201' });
});

test('408, 429, 502, 503 and 504 give a receipt; any other answer goes to the page and ends the matter', async ({
  site,
  open,
}) => {
  serveOutbox(site, SLOW);
  const api = scriptApi(site);
  const page = await open();

  for (const status of [200, 204, 400, 401, 403, 404, 409, 422, 500, 501]) {
    api.otherwise = status;
    expect((await send(page, '/api/notes', 'x')).status).toBe(status);
    expect(await list(page)).toEqual([]);
  }
  for (const status of [408, 429, 502, 503, 504]) {
    api.otherwise = status;
    const id = await queue(page, '/api/notes', 'x');
    await expect.poll(() => list(page)).toMatchObject([{ id, state: 'pending', status }]);
    await page.evaluate((id) => hf.outbox.discard(id), id);
  }
  expect(new Set(keysAt(site)).size).toBe(15);
});

test('a write is stored before its first attempt, so one in flight when the app closes is resumed', async ({
  site,
  open,
}) => {
  serveOutbox(site);
  const api = scriptApi(site, 'hang');
  const [page, other] = [await open(), await open()];
  send(page, '/api/notes', 'milk').catch(() => {});
  await expect.poll(() => api.hung).toHaveLength(1);
  expect(await list(other)).toMatchObject([{ state: 'sending', attempts: 1 }]);

  await page.close();
  await other.goto('about:blank');
  await stopWorker(other);
  await waitForDrain(await open());
  expect(bodiesAt(site)).toEqual(['milk', 'milk']);
  expect(new Set(keysAt(site)).size).toBe(1);
});

test('a fetch that the browser repeats after stopping the worker stays one write', async ({ site, open }) => {
  serveOutbox(site);
  const api = scriptApi(site, 'hang');
  const page = await open();
  const sent = send(page, '/api/notes', 'milk');
  await expect.poll(() => api.hung).toHaveLength(1);
  await stopWorker(page);

  expect([201, 202]).toContain((await sent).status);
  await waitForDrain(page);
  expect(new Set(keysAt(site)).size).toBe(1);

  await stopWorker(page);
  await send(page, '/api/notes', 'milk');
  expect(new Set(keysAt(site)).size).toBe(2);
});

test('a server that never answers earns a receipt, and another attempt with the same key', async ({
  site,
  open,
}) => {
  serveOutbox(site, { waitMs: 100, timeoutMs: 2000, ...QUICK });
  scriptApi(site, 'hang');
  const page = await open();
  const id = await queue(page, '/api/notes', 'milk');
  await waitForDrain(page);
  expect(keysAt(site)).toEqual([id, id]);
});

test("the end of the page's wait does not end a slow attempt", async ({ site, open }) => {
  serveOutbox(site, { waitMs: 100 });
  const api = scriptApi(site, 'hang');
  const page = await open();
  const id = await queue(page, '/api/notes', 'milk');
  await expect.poll(() => api.hung).toHaveLength(1);
  api.hung[0].status(201).send('late');
  await waitForDrain(page);
  expect(await result(page, id)).toEqual({ status: 201, text: 'late' });
  expect(bodiesAt(site)).toEqual(['milk']);
});

test('with nothing waiting, first attempts run side by side', async ({ site, open }) => {
  serveOutbox(site);
  const api = scriptApi(site);
  api.otherwise = 'hang';
  const page = await open();
  const statuses = page.evaluate(() =>
    Promise.all(
      [1, 2, 3, 4, 5].map(async (n) => (await fetch('/api/notes', { method: 'POST', body: `${n}` })).status),
    ),
  );
  await expect.poll(() => api.hung).toHaveLength(5);
  for (const response of api.hung) response.sendStatus(201);
  expect(await statuses).toEqual([201, 201, 201, 201, 201]);
});

test('aborting in the page does not cancel a stored write', async ({ site, open }) => {
  serveOutbox(site, QUICK);
  const api = scriptApi(site, 'hang');
  const page = await open();
  await page.evaluate(`window.stop1 = new AbortController();
    window.sent = fetch('/api/notes', { method: 'POST', body: 'milk', signal: stop1.signal }).catch((e) => e.name); 0`);
  await expect.poll(() => api.hung).toHaveLength(1);
  expect(await page.evaluate('stop1.abort(), sent')).toBe('AbortError');
  api.hung[0].sendStatus(503);
  await expect.poll(() => bodiesAt(site)).toEqual(['milk', 'milk']);
});

test("the key is the app's own if it set one, and goes to another origin only on request", async ({
  site,
  otherSite,
  open,
}) => {
  site.worker({
    routes: [
      { match: `${otherSite.url}/api/keyed`, outbox: { idempotencyKey: true } },
      { match: ['/api/', `${otherSite.url}/api/`], outbox: true },
    ],
  });
  otherSite.app.use((_request, response) =>
    response.set({ 'Access-Control-Allow-Origin': '*', 'Access-Control-Allow-Headers': '*' }).send('ok'),
  );
  scriptApi(site);
  const page = await open();
  await send(page, '/api/notes', 'x', { headers: { 'Idempotency-Key': 'mine' } });
  await send(page, `${otherSite.url}/api/plain`, 'x');
  await send(page, `${otherSite.url}/api/keyed`, 'x');
  expect(keysAt(site)).toEqual(['mine']);
  expect(writesAt(otherSite).map(({ headers }) => 'idempotency-key' in headers)).toEqual([false, true]);
});

test('bodies of every kind are replayed byte for byte, with their content type', async ({ site, open }) => {
  serveOutbox(site);
  scriptApi(site);
  const page = await open();
  site.cut();
  const expected = await page.evaluate(async () => {
    const binary = Uint8Array.from({ length: 300_000 }, (_, at) => at * 7);
    const multipart = new FormData();
    multipart.set('caption', 'søt 🐈');
    multipart.set('photo', new File([binary], 'cat.png', { type: 'image/png' }));
    const bodies = [
      new Blob(['{ "big": 12345678901234567890 }'], { type: 'application/json' }),
      '\ufeffsøt\r\n',
      new URLSearchParams({ q: 'a b&c' }),
      multipart,
      new File([binary], 'cat.bin'),
      undefined,
    ];
    const sent = [];
    for (const body of bodies) {
      const request = new Request('/api/things', { method: body ? 'PUT' : 'DELETE', body });
      const bytes = new Uint8Array(await request.clone().arrayBuffer());
      sent.push([request.method, request.headers.get('content-type') ?? undefined, bytes.toBase64()]);
      await fetch(request);
    }
    return sent;
  });
  await stopWorker(page);
  site.restore();
  await waitForDrain(page);
  expect(
    writesAt(site).map(({ method, headers, body }) => [
      method,
      headers['content-type'],
      body.toString('base64'),
    ]),
  ).toEqual(expected);
});
