import { expect, fetchFrom, recordEvents, stopWorker } from '../harness/index.js';
import { endpoint, outcome, stats, storedPaths, test, text } from './origin.js';

const PUT = { method: 'PUT', body: '{}' };

for (const strategy of ['cache-first', 'stale-while-revalidate', 'network-first'] as const) {
  test(`under ${strategy} a copy that a write has outdated is only a fallback, also after a stop`, async ({
    site,
    cached,
  }) => {
    endpoint(site, '/api/:name', { 'Cache-Control': 'max-age=1000' });
    site.app.put('/api/:name', (_request, response) => response.sendStatus(204));
    const page = await cached(strategy);
    const removals = await recordEvents(page, 'cache-remove');
    const paths = ['/api/a', '/api/b', '/api/c'];
    for (const path of paths) await text(page, path);
    for (const path of paths) await text(page, path, PUT);
    expect(await text(page, '/api/a', { cache: 'force-cache' })).toBe('v2');
    await expect.poll(removals).toContainEqual({ reason: 'invalidated', urls: [`${site.url}/api/a`] });
    await stats(page);

    await stopWorker(page);
    site.cut();
    expect(await outcome(page, '/api/b')).toMatch(/^v1 \| holdfast; hit; ttl=-\d+; detail=offline$/);
    await stats(page);
    site.restore();
    expect([await text(page, '/api/b'), await text(page, '/api/c')]).toEqual(['v2', 'v2']);
    expect(await text(page, '/api/c', { cache: 'force-cache' })).toBe('v2');
  });
}

test('a server that is only slow is waited for after a write, and is not asked by date', async ({
  site,
  cached,
}) => {
  const api = endpoint(site, '/api/a', { 'Last-Modified': new Date().toUTCString() });
  site.app.put('/api/a', (_request, response) => response.sendStatus(204));
  const page = await cached({ strategy: 'network-first', timeoutMs: 50 });
  await text(page, '/api/a');
  await text(page, '/api/a', PUT);
  const release = api.hold();
  const read = text(page, '/api/a');
  // Its probe comes well after its timeout.
  await Promise.race([read, expect.poll(() => site.arrivals('/sw.js').length).toBe(1)]);
  release();
  expect(await read).toBe('v2');
  expect(site.arrivals('/api/a').at(-1).headers['if-modified-since']).toBeUndefined();
});

test("a DELETE erases its own URL and outdates the rest; http and onWrite: 'erase' keep nothing", async ({
  site,
  cached,
}) => {
  endpoint(site, '/api/*path', { 'Cache-Control': 'max-age=1000' });
  site.app.delete('/api/notes/1', (_request, response) => response.sendStatus(204));
  const page = await cached('cache-first', {
    routes: [
      { match: '/api/notes/1', cache: 'cache-first', invalidates: { prefix: '/api/' } },
      { match: '/api/http', cache: 'http' },
      { match: '/api/erased', cache: { strategy: 'cache-first', onWrite: 'erase' } },
    ],
  });
  for (const path of ['notes', 'notes/1', 'http', 'erased']) await text(page, `/api/${path}`);
  await text(page, '/api/notes/1', { method: 'DELETE' });
  expect(await storedPaths(page)).toEqual(['/api/notes']);
  expect(await text(page, '/api/notes')).toBe('v2');
});

test("offline, a record is as its last edit's answer had it, whether that edit was live or queued", async ({
  site,
  open,
}) => {
  let note = { id: 1, text: 'old', author: { name: 'Ann' } };
  let answer = () => note as unknown;
  let control = 'private';
  site.app.get('/api/note', (_request, response) => response.set('ETag', `"${note.text}"`).json(note));
  site.app.patch('/api/note', (request, response) => {
    note = { ...note, text: request.body.toString() };
    response.set('Cache-Control', control).json(answer());
  });
  site.worker({ routes: [{ match: '/api/', cache: 'cache-first', outbox: true }] });
  const page = await open();
  const edit = (body: string) => fetchFrom(page, '/api/note', { method: 'PATCH', body });
  async function offline() {
    await stats(page);
    site.cut();
    const { text, headers } = await fetchFrom(page, '/api/note');
    site.restore();
    return [JSON.parse(text).text, headers.etag];
  }
  await text(page, '/api/note');
  await edit('live');
  await expect.poll(offline).toEqual(['live', undefined]);

  site.cut();
  expect((await edit('queued')).status).toBe(202);
  site.restore();
  await page.evaluate(() => hf.outbox.flush());
  await expect.poll(offline).toEqual(['queued', undefined]);

  answer = () => ({ ...note, author: 7 });
  await edit('in another shape');
  [answer, control] = [() => note, 'no-store'];
  await edit('not to be stored');
  expect(await offline()).toEqual(['queued', undefined]);
  expect(await outcome(page, '/api/note')).toMatch(/not to be stored.*fwd=stale/);
});
