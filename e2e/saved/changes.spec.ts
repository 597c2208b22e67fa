import { clientOf, serveCollections, serveTag } from '../adapters/rest-kit.js';
import { test, workerWithClock } from '../cache/origin.js';
import { expect, fetchFrom, recordEvents, stopWorker } from '../harness/index.js';
import { countStored, read, save, saved, serveRecords, startSave } from './kit.js';

test('a write or an invalidation leaves a saved copy for offline use only, and a DELETE takes it out', async ({
  site,
  cached,
}) => {
  const api = serveRecords(site);
  api.headers = { 'Cache-Control': 'max-age=600' };
  const page = await cached('cache-first');
  const urls = ['/api/edited', '/api/invalidated', '/api/deleted', '/api/left'];
  await save(page, 'day', urls);
  api.version = 2;
  await fetchFrom(page, '/api/edited', { method: 'PUT' });
  await fetchFrom(page, '/api/deleted', { method: 'DELETE' });
  await page.evaluate(() => hf.cache.invalidate({ url: '/api/invalidated' }));
  await stopWorker(page);

  site.cut();
  expect(await read(page, ...urls)).toEqual(['edited v1', 'invalidated v1', 'offline', 'left v1']);
  expect(await saved(page)).toMatchObject([{ count: 3, failed: 0 }]);
  site.restore();
  expect(await read(page, ...urls)).toEqual(['edited v2', 'invalidated v2', 'deleted v2', 'left v1']);
});

test('a write that overtakes a save is not hidden by it', async ({ site, cached }) => {
  const api = serveRecords(site);
  api.headers = { 'Cache-Control': 'max-age=600' };
  api.held = (id) => id === 'slow';
  const page = await cached('cache-first');
  await startSave(page, 'day', ['/api/edited', '/api/deleted', '/api/slow']);
  await expect.poll(() => page.evaluate('progress.at(-1)?.done')).toBe(2);
  await fetchFrom(page, '/api/edited', { method: 'PUT' });
  await fetchFrom(page, '/api/deleted', { method: 'DELETE' });
  api.version = 2;
  api.release();
  await page.evaluate('saving');
  site.cut();
  expect(await read(page, '/api/edited', '/api/deleted')).toEqual(['edited v1', 'offline']);
  site.restore();
  expect(await read(page, '/api/edited')).toEqual(['edited v2']);
});

test('the newest answer is the one that is there offline, even once the cache has let go of it', async ({
  site,
  cached,
}) => {
  const api = serveRecords(site);
  const page = await cached('network-first');
  await read(page, '/api/a');
  api.version = 2;
  await save(page, 'day', ['/api/a', '/api/b']);
  api.version = 30;
  await read(page, '/api/b');
  site.cut();
  expect(await read(page, '/api/a', '/api/b')).toEqual(['a v2', 'b v30']);
  await expect.poll(() => saved(page)).toMatchObject([{ bytes: 9 }]);
  await page.evaluate(() => hf.cache.clear());
  expect(await read(page, '/api/a', '/api/b')).toEqual(['a v2', 'b v30']);
  expect(await countStored(page)).toBe(2);
});

test('waiting REST writes are laid over saved copies, and are never saved themselves', async ({
  site,
  open,
}) => {
  serveTag(site, { config: { routes: [{ match: '/api/', methods: ['PATCH'], outbox: true }] } });
  site.app.patch('/api/notes/1', (request) => request.socket.destroy());
  serveCollections(site, { notes: [{ id: 1, title: 'one' }] });
  const page = await open();
  const client = clientOf(page);
  expect((await client.patch('notes/1', { title: 'edited' })).headers).toHaveProperty('holdfast-queued');
  expect((await save(page, 'day', ['/api/notes'])).failed).toEqual([]);

  site.cut();
  expect(await client.titles('notes')).toEqual(['edited', 1]);
  // The record was never fetched alone, and is found in the saved list.
  expect((await client.get('notes/1')).json).toEqual({ id: 1, title: 'edited' });
  await page.evaluate(async () => hf.outbox.discard((await hf.outbox.list())[0].id));
  expect(await client.titles('notes')).toEqual(['one', 1]);
});

test("a saved copy outlasts the default limit on age and the server's no-cache, but not a limit that its route sets", async ({
  site,
  open,
}) => {
  serveRecords(site);
  const limited = {
    match: '/api/limited',
    cache: { strategy: 'network-first' as const, maxStaleMs: 604_800_000 },
  };
  const setClock = workerWithClock(site, 'http', { routes: [limited] });
  const page = await open();
  await read(page, '/api/a');
  await save(page, 'day', ['/api/a', '/api/limited']);
  await read(page, '/api/a');
  site.cut();
  expect(await read(page, '/api/a', '/api/limited')).toEqual(['a v1', 'limited v1']);
  await setClock(page, 30 * 86_400);
  expect(await read(page, '/api/a', '/api/limited')).toEqual(['a v1', 'offline']);
});

test("the calls of a saved batch are found in any other, and the app's own headers select a copy", async ({
  site,
  cached,
}) => {
  const answers = (paths: string[]) => JSON.stringify(paths.map((data) => ({ result: { data } })));
  const batch = (...paths: string[]) => `/api/trpc/${paths}?batch=1&input={}`;
  site.app.get('/api/trpc/:paths', ({ params }, response) =>
    response.type('json').send(answers(params.paths.split(','))),
  );
  site.app.get('/api/mine', ({ headers }, response) =>
    response.set('Vary', 'Accept, X-Team').json(headers['x-team']),
  );
  const page = await cached('network-first');
  expect((await save(page, 'calls', [batch('a', 'b'), batch('c')])).failed).toEqual([]);
  await save(page, 'team', ['/api/mine'], { headers: { 'X-Team': 'red', Authorization: 'Bearer ada' } });

  site.cut();
  expect(await read(page, batch('c', 'a'))).toEqual([answers(['c', 'a'])]);
  const mine = (team: string, token: string) =>
    fetchFrom(page, '/api/mine', {
      headers: { Accept: 'application/json', 'X-Team': team, Authorization: `Bearer ${token}` },
    }).then(
      ({ text }) => text,
      () => 'offline',
    );
  expect([await mine('red', 'ada'), await mine('blue', 'ada'), await mine('red', 'bob')]).toEqual([
    '"red"',
    'offline',
    'offline',
  ]);
});

test('a copy that cannot be read back is reported, and the next save mends it', async ({ site, cached }) => {
  serveRecords(site);
  const page = await cached('cache-only');
  await save(page, 'day', ['/api/a']);
  const lost = await recordEvents(page, 'saved-lost');
  await page.evaluate(`new Promise((resolve) => {
    indexedDB.open('holdfast:saved:/').onsuccess = ({ target: { result: db } }) => {
      db.transaction('pieces', 'readwrite').objectStore('pieces').clear().onsuccess = () => resolve();
      db.close();
    };
  })`);
  expect(await read(page, '/api/a')).toEqual(['offline']);
  await expect.poll(lost).toEqual([{ name: 'day', reason: 'corrupt' }]);
  expect(await saved(page)).toMatchObject([{ count: 0, failed: 1 }]);
  await save(page, 'day', ['/api/a']);
  expect(await read(page, '/api/a')).toEqual(['a v1']);
});
