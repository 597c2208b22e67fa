import { expect, fetchFrom, stopWorker, test, waitForDrain } from '../harness/index.js';
import {
  bodiesAt,
  discard,
  fates,
  flush,
  list,
  QUICK,
  queue,
  retry,
  SLOW,
  scriptApi,
  send,
  serveOutbox,
} from './kit.js';

const PUT = { method: 'PUT' };
const bearing = (token, init = {}) => ({ headers: { Authorization: `Bearer ${token}` }, ...init });

test('a failed POST holds neither the POSTs that waited nor one made after a reload', async ({
  site,
  open,
}) => {
  serveOutbox(site);
  scriptApi(site, 422);
  const page = await open();
  site.cut();
  for (const body of ['bad', 'waited']) await queue(page, '/api/notes', body);
  site.restore();
  await expect.poll(() => fates(page)).toEqual(['failed: status']);
  await stopWorker(page);
  expect((await send(await open(), '/api/notes', 'new')).status).toBe(201);
  expect(bodiesAt(site)).toEqual(['bad', 'waited', 'new']);
});

test('a failed write holds the PUT, PATCH and DELETE to its URL that waited, and they follow its retry', async ({
  site,
  open,
}) => {
  serveOutbox(site);
  scriptApi(site, 412);
  const page = await open();
  site.cut();
  const failed = await queue(page, '/api/doc', 'first', PUT);
  for (const method of ['PUT', 'PATCH', 'POST', 'DELETE']) await queue(page, '/api/doc', method, { method });
  await queue(page, '/api/other', 'other', PUT);
  site.restore();
  await flush(page);
  await stopWorker(page);
  await flush(page);
  expect(await fates(page)).toEqual(['failed: status', 'held', 'held', 'held']);
  await retry(page, failed);
  await waitForDrain(page);
  expect(bodiesAt(site)).toEqual(['first', 'POST', 'other', 'first', 'PUT', 'PATCH', 'DELETE']);
});

for (const when of ['online', 'offline']) {
  test(`a held PUT fails as superseded once a newer one, made ${when}, is delivered`, async ({
    site,
    open,
  }) => {
    serveOutbox(site);
    scriptApi(site, 412);
    const page = await open();
    site.cut();
    const failed = await queue(page, '/api/doc', 'v1', PUT);
    await queue(page, '/api/doc', 'v2', PUT);
    site.restore();
    await flush(page);
    if (when === 'offline') site.cut();
    expect((await send(page, '/api/doc', 'v3', PUT)).status).toBe(when === 'online' ? 201 : 202);
    await stopWorker(page);
    site.restore();
    await flush(page);
    expect(await fates(page)).toEqual(['failed: status', 'failed: superseded']);
    await discard(page, failed);
    await flush(page);
    expect(bodiesAt(site)).toEqual(['v1', 'v3']);
  });
}

const OLD_RULE = {
  route: {
    routes: [
      { match: '/api/strict', outbox: { hold: 'url' } },
      { match: '/api/', outbox: true },
    ],
  },
  worker: {
    outbox: { hold: 'url' },
    routes: [
      { match: '/api/strict', outbox: true },
      { match: '/api/', outbox: { hold: 'waiting' } },
    ],
  },
} as const;

for (const [place, options] of Object.entries(OLD_RULE)) {
  test(`hold: 'url' on the ${place} holds a later POST, and leaves another route its own rule`, async ({
    site,
    open,
  }) => {
    site.worker(options);
    scriptApi(site, 422, 422);
    const page = await open();
    site.cut();
    const failed = await queue(page, '/api/strict', 'a');
    await queue(page, '/api/lax', 'b');
    site.restore();
    await flush(page);
    await queue(page, '/api/strict', 'held');
    expect((await send(page, '/api/lax', 'free')).status).toBe(201);
    expect((await list(page))[2].heldBy).toBe(failed);
    await discard(page, failed);
    await expect.poll(() => bodiesAt(site)).toEqual(['a', 'b', 'free', 'held']);
  });
}

test('a 401 pauses the writes with those credentials, and others go', async ({ site, open }) => {
  serveOutbox(site);
  scriptApi(site).otherwise = ({ headers }, response) =>
    response.sendStatus(headers.authorization === 'Bearer old' ? 401 : 201);
  const page = await open();
  site.cut();
  await queue(page, '/api/a', 'old 1', bearing('old'));
  await queue(page, '/api/doc', 'old 2', bearing('old', PUT));
  await queue(page, '/api/c', 'waited', bearing('new'));
  site.restore();
  await expect.poll(() => fates(page)).toEqual(['paused: unauthorized', 'held']);
  expect((await send(page, '/api/d', 'cookies')).status).toBe(201);
  expect((await send(page, '/api/doc', 'new', bearing('new', PUT))).status).toBe(201);
  expect(bodiesAt(site)).toEqual(['old 1', 'waited', 'cookies', 'new']);
  expect(await fates(page)).toEqual(['paused: unauthorized', 'failed: superseded']);
});

for (const login of ['/api/session', '/unrouted']) {
  test(`an app that only fetches gets its writes through after a cookie login at ${login}`, async ({
    site,
    open,
  }) => {
    serveOutbox(site);
    const saved = [];
    site.app.post(login, (_, response) => response.cookie('session', '1').end());
    scriptApi(site).otherwise = ({ headers, body }, response) =>
      response.sendStatus(headers.cookie ? saved.push(`${body}`) && 201 : 401);
    const page = await open();
    site.cut();
    for (const body of 'ab') await queue(page, '/api/notes', body);
    site.restore();
    await expect.poll(() => fates(page)).toEqual(['paused: unauthorized', 'held']);
    expect((await fetchFrom(page, login, { method: 'POST' })).status).toBe(200);
    expect((await send(page, '/api/notes', 'c')).status).toBe(201);
    expect(saved).toEqual(['a', 'b', 'c']);
  });
}

for (const method of ['PUT', 'PATCH', 'DELETE']) {
  test(`a ${method} made beside a PUT to its URL is applied last, though that PUT gets a 503`, async ({
    site,
    open,
  }) => {
    serveOutbox(site, QUICK);
    const api = scriptApi(site, 'hang');
    const page = await open();
    const first = send(page, '/api/doc', 'v1', PUT);
    await expect.poll(() => api.hung).toHaveLength(1);
    const second = send(page, '/api/doc', 'v2', { method });
    expect((await send(page, '/api/other', 'beside', PUT)).status).toBe(201);
    api.hung[0].sendStatus(503);
    await Promise.all([first, second]);
    await waitForDrain(page);
    expect(bodiesAt(site, '/api/doc')).toEqual(['v1', 'v1', 'v2']);
  });
}

test('a PUT too large to store never overtakes an older one to its URL', async ({ site, open }) => {
  serveOutbox(site, SLOW, { outbox: { maxBodyBytes: 4 } });
  const api = scriptApi(site, 503);
  const page = await open();
  await queue(page, '/api/doc', 'v1', PUT);
  expect((await send(page, '/api/doc', 'large v2', PUT)).status).toBe(503);
  expect((await send(page, '/api/other', 'large', PUT)).status).toBe(201);
  await flush(page);

  api.script.push('hang');
  const inFlight = send(page, '/api/doc', 'v3', PUT);
  await expect.poll(() => api.hung).toHaveLength(1);
  const large = send(page, '/api/doc', 'large v4', PUT);
  await send(page, '/api/other', 'x');
  api.hung[0].sendStatus(200);
  expect([(await inFlight).status, (await large).status]).toEqual([200, 201]);
  expect(bodiesAt(site, '/api/doc')).toEqual(['v1', 'v1', 'v3', 'large v4']);
});

test('paused and held writes expire, with no call from the app', async ({ site, open }) => {
  serveOutbox(site, { maxAgeMs: 6000, ...SLOW });
  scriptApi(site, 503, 412, 401);
  const page = await open();
  await queue(page, '/api/doc', 'fails', PUT);
  await queue(page, '/api/doc', 'held', PUT);
  await queue(page, '/api/a', 'paused');
  await queue(page, '/api/b', 'behind the pause');
  await flush(page);
  await expect.poll(() => fates(page)).toEqual(['failed: status', ...Array(3).fill('failed: expired')]);
  expect(bodiesAt(site)).toEqual(['fails', 'fails', 'paused']);
});

test('a retry with a new body has its temporary ids replaced, and waits for one that is unknown yet', async ({
  site,
  open,
}) => {
  site.worker(({ createWorker, temporaryIds }) =>
    createWorker({ routes: [{ match: '/api/', outbox: true }], use: [temporaryIds()] }).listen(),
  );
  const made = (id) => (_, response) => response.status(201).json({ id });
  scriptApi(site, made(7), 422, made(8));
  const page = await open();
  site.cut();
  await queue(page, '/api/folders', '{"id":"tmp-1"}');
  const note = await queue(page, '/api/notes', '{}');
  site.restore();
  await flush(page);
  site.cut();
  await queue(page, '/api/tags', '{"id":"tmp-2"}');
  await retry(page, note, { body: '{"folder":"tmp-1","tag":"tmp-2"}' });
  site.restore();
  await waitForDrain(page);
  expect(bodiesAt(site, '/api/notes')).toEqual(['{}', '{"folder":7,"tag":8}']);
});
