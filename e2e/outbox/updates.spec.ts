import { bundle, expect, html, packagePage, stopWorker, test, waitForDrain } from '../harness/index.js';
import {
  bodiesAt,
  flush,
  keysAt,
  list,
  queueOffline,
  scriptApi,
  send,
  serveOutbox,
  writesAt,
} from './kit.js';

const peers = {
  workbox: "import { Queue } from 'workbox-background-sync';",
  serwist: "import { BackgroundSyncQueue as Queue } from 'serwist';",
};

/** The old site: a real queue, with a write at each end of it. */
async function queueWith(library: string, site, page) {
  const worker = `${peers[library]}
    const queue = new Queue('writes', { onSync() {} });
    self.addEventListener('activate', () => self.clients.claim());
    self.addEventListener('fetch', (event) => {
      if (event.request.method === 'GET') return;
      const add = event.request.url.endsWith('first') ? 'unshiftRequest' : 'pushRequest';
      event.respondWith(queue[add]({ request: event.request }).then(() => new Response()));
    });`;
  site.serve('/sw.js', bundle(worker));
  site.serve(
    '/',
    html(
      '',
      "new Promise((done) => { navigator.serviceWorker.oncontrollerchange = done; navigator.serviceWorker.register('/sw.js'); })",
    ),
  );
  await page.goto(site.url);
  await page.evaluate('ready.then(() => {})');
  await send(page, '/api/second', 'second', { method: 'PUT', headers: { 'X-Kept': 'yes' } });
  await send(page, '/api/third', undefined, { method: 'DELETE' });
  await send(page, '/api/first', 'first');
}

/** With `stopAt`, the move ends before that deletion from the old queue, as if the worker had been stopped there. */
function adopting({ createWorker }, stopAt) {
  self.skipWaiting();
  const remove = IDBObjectStore.prototype.delete;
  IDBObjectStore.prototype.delete = function (key) {
    if (this.name !== 'requests' || key !== stopAt) return remove.call(this, key);
    throw new DOMException('Stopped', 'AbortError');
  };
  createWorker({ routes: [{ match: '/api/', outbox: true }], outbox: { adoptWorkboxQueues: true } }).listen();
}

async function deploy(site, page, data) {
  site.worker(adopting, data);
  site.serve('/', packagePage());
  await page.evaluate(async () => {
    const taken = new Promise((resolve) =>
      navigator.serviceWorker.addEventListener('controllerchange', resolve),
    );
    await (await navigator.serviceWorker.ready).update();
    await taken;
  });
  await page.reload();
  await page.evaluate('ready.then(() => {})');
}

test("replacing one app's Workbox worker leaves the writes of another app on the origin", async ({
  site,
  page,
}) => {
  scriptApi(site);
  const worker = `${peers.workbox}
    const queue = new Queue('writes', { onSync() {} });
    const add = (app) => queue.pushRequest({ request: new Request('/api/' + app, { method: 'POST', body: app, referrer: '/' + app + '/page' }) });
    self.addEventListener('install', (event) => event.waitUntil(add('b').then(() => add('a'))));`;
  site.serve('/a/sw.js', bundle(worker));
  site.serve(
    '/a/',
    html('', "navigator.serviceWorker.register('sw.js').then(() => navigator.serviceWorker.ready)"),
  );
  await page.goto(`${site.url}/a/`);
  await page.evaluate('ready.then(() => {})');

  site.worker({ routes: [{ match: '/api/', outbox: true }] }, undefined, '/a/sw.js');
  await page.evaluate(`ready.then(async (registration) => {
    const { installing } = await registration.update();
    while (installing.state !== 'activated') await new Promise((resolve) => (installing.onstatechange = resolve));
  })`);
  site.serve('/a/', packagePage({ worker: 'sw.js' }));
  await page.reload();
  await expect.poll(() => bodiesAt(site)).toEqual(['a']);
});

const databases = (page) => page.evaluate(async () => (await indexedDB.databases()).map(({ name }) => name));

for (const library of Object.keys(peers)) {
  test(`writes in ${library}'s queue move to the outbox, in order and ahead of new ones`, async ({
    site,
    page,
  }) => {
    scriptApi(site);
    await queueWith(library, site, page);
    await deploy(site, page, null);
    await send(page, '/api/new', 'new');
    await waitForDrain(page);
    await stopWorker(page);
    await flush(page);

    expect(writesAt(site).map(({ method, body, headers }) => [method, `${body}`, headers['x-kept']])).toEqual(
      [
        ['POST', 'first', undefined],
        ['PUT', 'second', 'yes'],
        ['DELETE', '', undefined],
        ['POST', 'new', undefined],
      ],
    );
    expect(new Set(keysAt(site)).size).toBe(4);
    expect((await databases(page)).filter((name) => name.endsWith('sync'))).toEqual([
      `${library}-background-sync`,
    ]);
  });
}

test('a move that is cut short after a copy goes on later, and takes nothing twice', async ({
  site,
  page,
}) => {
  scriptApi(site);
  await queueWith('workbox', site, page);
  await deploy(site, page, 1);
  await flush(page);
  expect(bodiesAt(site)).toEqual(['first', 'second']);
  await deploy(site, page, null);
  await flush(page);
  expect([await list(page), bodiesAt(site)]).toEqual([[], ['first', 'second', '']]);
});

test('an adopted write keeps its age, so a very old one fails unsent', async ({ site, page }) => {
  scriptApi(site);
  await queueWith('workbox', site, page);
  await page.evaluate(async () => {
    const done = (request) =>
      new Promise((resolve) => request.addEventListener('success', () => resolve(request.result)));
    const db = await done(indexedDB.open('workbox-background-sync'));
    const requests = db.transaction('requests', 'readwrite').objectStore('requests');
    const [first] = await done(requests.getAll());
    await done(requests.put({ ...first, timestamp: Date.now() - 90 * 86_400_000 }));
    db.close();
  });
  await deploy(site, page, null);
  await flush(page);
  expect([await list(page), bodiesAt(site)]).toMatchObject([
    [{ state: 'failed', reason: 'expired' }],
    ['second', ''],
  ]);
});

test('adopted writes that came with no owner belong to the first user who signs in', async ({
  site,
  page,
}) => {
  const api = scriptApi(site, 'hang');
  await queueWith('workbox', site, page);
  await deploy(site, page, null);
  await expect.poll(() => api.hung).toHaveLength(1);
  await page.evaluate(() => hf.user.signIn({ id: 'ann', headers: { Authorization: 'ann' } }));
  api.hung[0].sendStatus(401);
  await waitForDrain(page);
  expect(writesAt(site).map(({ headers }) => headers.authorization)).toEqual([
    undefined,
    'ann',
    'ann',
    'ann',
  ]);
});

test("an adopted write keeps the token that it came with, and never gets the next user's", async ({
  site,
  page,
}) => {
  const api = scriptApi(site, 'hang');
  await queueWith('workbox', site, page);
  await send(page, '/api/note', 'by ann', { headers: { Authorization: 'ann' } });
  await deploy(site, page, null);
  await expect.poll(() => api.hung).toHaveLength(1);
  await page.evaluate(() => hf.user.signIn({ id: 'bob', headers: { Authorization: 'bob' } }));
  api.hung[0].sendStatus(201);
  await waitForDrain(page);
  expect(site.arrivals('/api/note').map(({ headers }) => headers.authorization)).toEqual(['ann']);
});

test('pending writes cross an update that removes their route, and a long drain does not hold it up', async ({
  site,
  open,
}) => {
  serveOutbox(site);
  const api = scriptApi(site);
  const page = await open();
  const bodies = Array.from({ length: 20 }, (_, n) => `${n}`);
  const ids = await queueOffline(site, page, ...bodies);
  api.otherwise = (_, response) => setTimeout(() => response.sendStatus(201), 1000);
  site.worker({ routes: [] });
  site.restore();
  await expect.poll(() => bodiesAt(site)).not.toEqual([]);

  expect(await page.evaluate(() => hf.update.check().then(() => hf.update.apply()))).toBe(true);
  expect(bodiesAt(site).length).toBeLessThan(20);
  api.otherwise = 201;
  await waitForDrain(page);
  expect([bodiesAt(site), keysAt(site)]).toEqual([bodies, ids]);
});

test('flush sends everything, though a new version is waiting', async ({ site, open }) => {
  serveOutbox(site);
  const api = scriptApi(site);
  const page = await open();
  site.worker({ routes: [] });
  expect(await page.evaluate(() => hf.update.check())).toBe(true);
  await queueOffline(site, page, ...'abcdefgh');
  api.otherwise = (_, response) => setTimeout(() => response.sendStatus(201), 400);
  site.restore();
  await flush(page);
  expect(await list(page)).toEqual([]);
});
