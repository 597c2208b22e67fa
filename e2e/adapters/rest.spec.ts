import { expect, fetchFrom, stopWorker, test } from '../harness/index.js';
import { discard, fates, list, writesAt } from '../outbox/kit.js';
import { clientOf, deliver, serveCollections, serveTag } from './rest-kit.js';

const things = () => [
  { id: 1, title: 'one', state: 'open' },
  { id: 2, title: 'two', state: 'open' },
  { id: 3, title: 'three', state: 'done' },
];

test('a record made offline is read, edited, referred to and deleted, and its id becomes the real one', async ({
  site,
  open,
}) => {
  serveTag(site);
  const { db } = serveCollections(site, { things: things(), notes: [{ id: 1, title: 'old', thing: 1 }] });
  const page = await open();
  const api = clientOf(page);
  await api.get('things');
  site.cut();

  const receipt = await api.post('things', { title: 'new', state: 'open' });
  const { id } = receipt.json;
  expect([receipt.status, receipt.json]).toEqual([
    201,
    { id: expect.stringMatching(/^tmp-/), title: 'new', state: 'open' },
  ]);
  expect(receipt.headers['holdfast-queued']).toBe((await list(page))[0].id);
  expect((await api.patch(`things/${id}`, { title: 'newer' })).json).toEqual({
    id,
    title: 'newer',
    state: 'open',
  });
  await api.post('notes', { title: 'about it', thing: id, link: `/things/${id}` });
  const { id: mistake } = (await api.post('things', { title: 'mistake' })).json;
  await api.delete(`things/${mistake}`);

  await stopWorker(page);
  expect((await api.get(`things/${id}`)).json).toEqual({ id, title: 'newer', state: 'open' });
  expect((await api.get(`things/${mistake}`)).status).toBe(404);
  expect(await api.titles('things')).toEqual(['one', 'two', 'three', 'newer', 4]);
  expect(await api.titles(`notes?thing=${id}`)).toEqual(['about it', 1]);
  expect(await api.titles(`things?id=2&id=${id}`)).toEqual(['two', 'newer', 2]);

  await deliver(site, page);
  const real = { id: 100, title: 'newer', state: 'open', savedBy: 'server' };
  expect(db.things).toEqual([...things(), real]);
  expect(db.notes[1]).toMatchObject({ thing: 100, link: '/things/100' });
  await stopWorker(page);
  expect((await api.get('things')).json).toEqual(db.things);
  for (const held of [id, 100]) expect((await api.get(`things/${held}`)).json).toEqual(real);
  expect((await api.get(`notes?thing=${id}`)).json).toEqual([db.notes[1]]);

  site.restore();
  await api.put(`things/${id}`, { id, title: 'newest' });
  expect((await api.get(`things/${id}`)).json).toMatchObject({ id: 100, title: 'newest' });
  expect(site.arrivals().filter(({ url, body }) => `${url}${body}`.includes('tmp-'))).toEqual([]);
});

test('filtered and paged lists keep true counts, before delivery and after it', async ({ site, open }) => {
  serveTag(site);
  serveCollections(site, { things: things() });
  const page = await open();
  const api = clientOf(page);
  const paths = [
    '_start=0&_end=2',
    '_start=2&_end=4',
    'state=open',
    'state=done',
    'state=open&_start=0&_end=1',
  ];
  const readAll = () => Promise.all(paths.map((query) => api.titles(`things?${query}`)));
  await readAll();
  site.cut();

  const seenInList = await api.get('things/2');
  expect([seenInList.json, seenInList.headers['cache-status']]).toEqual([
    things()[1],
    'holdfast; hit; detail=assembled',
  ]);
  await expect(api.get('things/9')).rejects.toThrow('Failed to fetch');
  await api.patch('things/2', { state: 'done' });
  await api.delete('things/3');
  await api.post('things', { title: 'new', state: 'done' });
  const expected = [['one', 'two', 'new', 3], [3], ['one', 1], ['two', 'new', 2], ['one', 1]];
  expect(await readAll()).toEqual(expected);
  await deliver(site, page);
  expect(await readAll()).toEqual(expected);
});

test('offline again, a read has the newest of its copy, other copies and the writes made online', async ({
  site,
  open,
}) => {
  serveTag(site);
  const { db } = serveCollections(site, { things: things() });
  const api = clientOf(await open());
  await api.get('things/1');
  db.things[0].title = 'one, by another';
  await api.get('things');
  db.things[1].title = 'two, by another';
  await api.get('things/2');
  expect((await api.post('things', { title: 'new' })).headers['holdfast-queued']).toBeUndefined();
  await api.patch('things/3', { title: 'three, by us' });

  site.cut();
  expect((await api.get('things/1')).json.title).toBe('one, by another');
  expect(await api.titles('things')).toEqual([
    'one, by another',
    'two, by another',
    'three, by us',
    'new',
    4,
  ]);
  site.restore();
  db.things[2].title = 'three, by another';
  await api.get('things');
  site.cut();
  expect((await api.get('things/3')).json.title).toBe('three, by another');
});

test('a refused create leaves the list, and nothing that names its id is ever sent', async ({
  site,
  open,
}) => {
  serveTag(site);
  serveCollections(site, { things: things() });
  const page = await open();
  const api = clientOf(page);
  await api.get('things');
  site.cut();
  const { id } = (await api.post('things', { title: 'invalid' })).json;
  await api.patch(`things/${id}`, { state: 'done' });
  await api.patch('things/1', { title: 'first' });
  await deliver(site, page, 2);
  expect(await api.titles('things')).toEqual(['first', 'two', 'three', 3]);

  site.restore();
  await discard(page, (await list(page))[0].id);
  await api.delete(`things/${id}`);
  expect((await api.get(`things/${id}`)).status).toBe(404);
  expect(await fates(page)).toEqual(['failed: dependency', 'failed: dependency']);
  expect(site.arrivals('/api/things/tmp')).toEqual([]);
});

test('a create whose answer is lost is in the list once', async ({ site, open }) => {
  serveTag(site);
  site.app.post('/api/things', (request, response, next) => {
    response.json = () => request.socket.destroy();
    if (request.headers['idempotency-key'] === writesAt(site).at(-2)?.headers['idempotency-key'])
      response.json();
    else next();
  });
  serveCollections(site, { things: things() });
  const api = clientOf(await open());
  const { id } = (await api.post('things', { title: 'new' })).json;
  await api.patch(`things/${id}`, { title: 'newer' });
  expect(await api.titles('things')).toEqual(['one', 'two', 'three', 'newer', 4]);
});

test("the id's field and the envelope are recognised, and one user's writes are not in another's reads", async ({
  site,
  open,
}) => {
  serveTag(site);
  const server = serveCollections(site, { things: [{ _id: 'a', title: 'one' }] }, '_id');
  server.wrap = (data) => (Array.isArray(data) ? { data, meta: { total: data.length } } : { data });
  const page = await open();
  const [ana, ben] = ['ana', 'ben'].map((name) => clientOf(page, { Authorization: `Bearer ${name}` }));
  await Promise.all([ana.get('things'), ana.get('things/a'), ben.get('things')]);
  site.cut();
  const { data } = (await ana.post('things', { title: 'new' })).json;
  expect(data).toEqual({ _id: expect.stringMatching(/^tmp-/), title: 'new' });
  expect((await ana.get(`things/${data._id}`)).json).toEqual({ data });
  expect((await ana.get('things')).json).toEqual({
    data: [{ _id: 'a', title: 'one' }, data],
    meta: { total: 2 },
  });
  expect((await ben.get('things')).json.meta.total).toBe(1);

  await deliver(site, page);
  expect((await ana.get('things/100')).json.data.savedBy).toBe('server');
  await expect(ben.get('things/100')).rejects.toThrow('Failed to fetch');
  await page.evaluate(() => hf.user.signOut());
  await expect(ana.get('things/100')).rejects.toThrow('Failed to fetch');
});

test('a body that is no record gets the plain receipt, and arrives as it was', async ({ site, open }) => {
  serveTag(site);
  site.app.post('/api/things', (_request, response) => response.sendStatus(204));
  const page = await open();
  const bodies = [
    '{"title":',
    '[1]',
    `{"a":${'['.repeat(64)}${']'.repeat(64)}}`,
    `{"a":"${'x'.repeat(1e6)}"}`,
  ];
  site.cut();
  for (const body of bodies) {
    const { status, text } = await fetchFrom(page, '/api/things', { method: 'POST', body });
    expect([status, Object.keys(JSON.parse(text))]).toEqual([202, ['holdfast']]);
  }
  await deliver(site, page);
  expect(writesAt(site).map(({ body }) => `${body}`)).toEqual(bodies);
});

test('on a stalled link, a record that was seen in a list opens after the timeout', async ({
  site,
  open,
}) => {
  serveTag(site, {
    config: { routes: [{ match: '/api/', cache: { strategy: 'network-first', timeoutMs: 400 } }] },
  });
  site.app.get('/api/things/2', () => {});
  serveCollections(site, { things: things() });
  const api = clientOf(await open());
  await api.get('things');
  expect((await api.get('things/2')).json).toEqual(things()[1]);
});

test("a write with the app's own condition or id is shown too, while the server only takes reads", async ({
  site,
  open,
}) => {
  serveTag(site);
  site.app.use('/api', ({ method }, response, next) =>
    method === 'GET' ? next() : response.sendStatus(503),
  );
  serveCollections(site, { things: things() });
  const page = await open();
  const api = clientOf(page);
  await api.get('things');
  const receipt = await clientOf(page, { 'If-Match': '"1"' }).patch('things/1', { title: 'first' });
  expect(receipt.json).toEqual({ id: 1, title: 'first', state: 'open' });
  await api.post('things', { id: 'own', title: 'mine' });
  expect((await api.get('things/own')).json).toEqual({ id: 'own', title: 'mine' });
  expect((await api.get('things/other')).status).toBe(404);
  expect(await api.titles('things')).toEqual(['first', 'two', 'three', 'mine', 4]);
});

test('a write on a route with no outbox gets the real id in its URL', async ({ site, open }) => {
  serveTag(site, { config: { routes: [{ match: '/api/', methods: ['PUT'] }] } });
  const { db } = serveCollections(site, { things: [] });
  const page = await open();
  const api = clientOf(page);
  site.cut();
  const { id } = (await api.post('things', { title: 'new' })).json;
  await deliver(site, page);
  site.restore();
  await api.put(`things/${id}`, { title: 'late' });
  expect(db.things).toMatchObject([{ id: 100, title: 'late' }]);
});

test('a POST on a route with no outbox waits for the real id in its JSON', async ({ site, open }) => {
  serveTag(site, { outbox: '/api/things' });
  let isDown = true;
  site.app.post('/api/things', (_request, response, next) => (isDown ? response.sendStatus(503) : next()));
  const { db } = serveCollections(site, { things: [], shares: [] });
  const page = await open();
  const api = clientOf(page);
  const { id } = (await api.post('things', { title: 'new' })).json;
  await expect.soft(api.post('shares', { thing: id })).rejects.toThrow('Failed to fetch');
  isDown = false;
  await deliver(site, page);
  site.restore();
  await api.post('shares', { thing: id });
  expect(db.shares).toMatchObject([{ thing: 100 }]);
});
