import { expect, fetchFrom, recordEvents, stopWorker, test, waitForDrain } from '../harness/index.js';
import { bodiesAt, discard, flush, list, queue, retry, scriptApi, send, states, writesAt } from './kit.js';

const made = (id) => (_, response) => response.status(201).json({ id });
const sent = (site) => writesAt(site).map(({ method, url, body }) => `${method} ${url} ${body}`);

function withTemporaryIds({ createWorker, temporaryIds }) {
  const routes = [
    { match: '/api/photos', outbox: { lane: 'photos' } },
    { match: '/api/', outbox: true },
  ];
  createWorker({ routes, use: [temporaryIds()] }).listen();
}

test('edits and children of a record made offline get its real id, across a restart and across lanes', async ({
  site,
  open,
}) => {
  site.worker(withTemporaryIds);
  site.app.post('/api/photos', made('p9'));
  const api = scriptApi(site, made(42), 'hang');
  const page = await open();
  site.cut();
  await queue(page, '/api/notes', '{"id":"tmp-1"}');
  await queue(page, '/api/notes/tmp-1', '{"id":"tmp-1","text":"about tmp-1"}', { method: 'PUT' });
  await queue(page, '/api/photos?note=tmp-1', 'bytes', { headers: { 'Holdfast-Temp-Id': 'tmp-2' } });
  await queue(page, '/api/albums', '{"photos":["tmp-2"],"note":"tmp-1","other":"tmp-10"}');
  site.restore();
  await expect.poll(() => api.hung).toHaveLength(1);
  await expect.poll(() => list(page)).toHaveLength(2);
  await stopWorker(page);
  await waitForDrain(page);
  await send(page, '/api/notes/tmp-1', undefined, { method: 'DELETE' });

  expect(sent(site).filter((line) => !line.includes('/photos'))).toEqual([
    'POST /api/notes {"id":"tmp-1"}',
    ...Array(2).fill('PUT /api/notes/42 {"id":42,"text":"about tmp-1"}'),
    'POST /api/albums {"photos":["p9"],"note":42,"other":"tmp-10"}',
    'DELETE /api/notes/42 ',
  ]);
  expect(writesAt(site, '/api/photos').map(({ url, headers }) => [url, headers['holdfast-temp-id']])).toEqual(
    [['/api/photos?note=42', undefined]],
  );
});

test('an edit made while its create is on the wire waits for the id, and both get real answers', async ({
  site,
  open,
}) => {
  site.worker(withTemporaryIds);
  const api = scriptApi(site, 'hang');
  const page = await open();
  const create = send(page, '/api/notes', '{"id":"tmp-1"}');
  await expect.poll(() => api.hung).toHaveLength(1);
  const edit = send(page, '/api/notes/tmp-1', 'x');
  await expect.poll(() => list(page)).toHaveLength(2);
  api.hung[0].type('json').send('{"id":12345678901234567890}');
  expect([(await create).text, (await edit).status]).toEqual(['{"id":12345678901234567890}', 201]);
  expect(sent(site)[1]).toBe('POST /api/notes/12345678901234567890 x');
});

test('dependants are held while their create has failed, and fail if it is discarded', async ({
  site,
  open,
}) => {
  site.worker(withTemporaryIds);
  const api = scriptApi(site, 422, 422, 201);
  const page = await open();
  site.cut();
  const note = await queue(page, '/api/notes', '{"id":"tmp-1"}');
  const folder = await queue(page, '/api/folders', '{"id":"tmp-2"}');
  await queue(page, '/api/notes/tmp-1', 'edit');
  await queue(page, '/api/folders/tmp-2', 'edit');
  await queue(page, '/api/other', 'free');
  site.restore();
  await flush(page);
  expect(await list(page)).toMatchObject([
    { state: 'failed' },
    { state: 'failed' },
    { heldBy: note },
    { heldBy: folder },
  ]);

  await discard(page, folder);
  api.script.push(made(7));
  await retry(page, note);
  await expect
    .poll(() => list(page))
    .toMatchObject([{ url: `${site.url}/api/folders/tmp-2`, state: 'failed', reason: 'dependency' }]);
  expect(sent(site).slice(2)).toEqual([
    'POST /api/other free',
    'POST /api/notes {"id":"tmp-1"}',
    'POST /api/notes/7 edit',
  ]);
});

test('keeping the latest drops superseded writes, but none that may have reached the server', async ({
  site,
  open,
}) => {
  site.worker(({ createWorker, keepLatest }) =>
    createWorker({ routes: [{ match: '/api/', outbox: { waitMs: 0 }, use: [keepLatest()] }] }).listen(),
  );
  const api = scriptApi(site, 'hang');
  const page = await open();
  const discarded = await recordEvents(page, 'write-discarded');
  const put = (url, body) => queue(page, url, body, { method: 'PUT' });
  await put('/api/doc/1', 'v1');
  const v2 = await put('/api/doc/1', 'v2');
  await put('/api/doc/2', 'other');
  await put('/api/doc/1', 'v3');
  await expect.poll(() => api.hung).toHaveLength(1);
  api.hung[0].sendStatus(200);
  await waitForDrain(page);
  expect(bodiesAt(site)).toEqual(['v1', 'other', 'v3']);
  expect(await discarded()).toMatchObject([{ id: v2, reason: 'superseded' }]);
});

test('pending writes show in cached reads after an offline reload, and a failed one rolls back', async ({
  site,
  open,
}) => {
  site.worker(({ createWorker, readYourWrites }) => {
    const overlay = readYourWrites({
      apply: (notes: unknown[], { json }) => [...notes, json],
      empty: () => [],
    });
    const routes = [
      { match: '/api/', cache: 'network-first', outbox: true, use: [overlay] } as const,
      { match: '/', cache: 'network-first' } as const,
    ];
    createWorker({ routes }).listen();
  });
  scriptApi(site, 422);
  site.app.get('/api/notes', (_, response) => response.json(['bread']));
  const page = await open();
  await page.reload();
  await page.evaluate('ready.then(() => {})');
  const read = async (url = '/api/notes') => {
    const { text, headers } = await fetchFrom(page, url);
    return [JSON.parse(text), headers['holdfast-pending']];
  };
  expect(await read()).toEqual([['bread'], undefined]);
  await expect.poll(() => page.evaluate(() => hf.cache.entries())).toHaveLength(3);

  site.cut();
  await queue(page, '/api/notes', '"milk"');
  await page.reload();
  await page.evaluate('ready.then(() => {})');
  expect(await read()).toEqual([['bread', 'milk'], 'applied']);
  expect(await read('/api/never-read')).toEqual([['milk'], 'only']);

  site.restore();
  await flush(page);
  expect([await states(page), await read()]).toEqual([['failed'], [['bread'], undefined]]);
});

test('dependants keep their order when their create lands in another lane in the middle of a drain', async ({
  site,
  open,
}) => {
  site.worker(withTemporaryIds);
  const api = scriptApi(site, 'hang', 'hang');
  const page = await open();
  site.cut();
  await queue(page, '/api/photos', '{"id":"tmp-1"}');
  await queue(page, '/api/captions/tmp-1', 'old');
  await queue(page, '/api/other', 'other');
  await queue(page, '/api/captions/tmp-1', 'new');
  site.restore();
  await expect.poll(() => api.hung).toHaveLength(2);
  const hungAt = (path) => api.hung.find(({ req }) => req.originalUrl === path);
  hungAt('/api/photos').json({ id: 7 });
  await expect.poll(() => list(page)).toHaveLength(3);
  hungAt('/api/other').end();
  await waitForDrain(page);
  expect(bodiesAt(site, '/api/captions/7')).toEqual(['old', 'new']);
});
