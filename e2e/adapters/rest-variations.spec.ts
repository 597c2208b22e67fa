import { expect, fetchFrom, stopWorker, test } from '../harness/index.js';
import { clientOf, deliver, serveCollections, serveTag } from './rest-kit.js';

const things = () => ['one', 'two', 'three'].map((title, index) => ({ id: index + 1, title }));

test('a new record is on one page only, if a newer page has it or the pages count from 0', async ({
  site,
  open,
}) => {
  serveTag(site);
  site.app.get('/api/rows', ({ query }, response) =>
    response
      .set('X-Total-Count', '3')
      .json(things().slice(2 * Number(query.page), 2 * Number(query.page) + 2)),
  );
  serveCollections(site, { things: things() });
  const api = clientOf(await open());
  const paths = ['things?_start=0&_end=2', 'things?_start=2&_end=4', 'rows?page=0', 'rows?page=1'];
  const readAll = () => Promise.all(paths.map(api.titles));
  await readAll();
  await api.post('things', { title: 'new' });
  await api.get(paths[1]);

  site.cut();
  await api.post('rows', { title: 'new' });
  expect(await readAll()).toEqual([
    ['one', 'two', 4],
    ['three', 'new', 4],
    ['one', 'two', 'new', 4],
    ['three', 4],
  ]);
});

test('GraphQL beside REST: a query or an unqueued call never takes a temporary id to the server', async ({
  site,
  open,
}) => {
  serveTag(site);
  site.app.post('/api/graphql', (_request, response) => response.json({ data: { thing: null } }));
  let isDown = true;
  site.app.post('/api/things', (_request, response, next) => (isDown ? response.sendStatus(503) : next()));
  serveCollections(site, { things: [] });
  const page = await open();
  const api = clientOf(page);
  const { id } = (await api.post('things', { title: 'new' })).json;
  const calls = [{ query: 'query ($id: ID) { thing(id: $id) }' }, { documentId: 'sha256:1' }].map(
    (operation) => () => api.post('graphql', { ...operation, variables: { id } }),
  );
  for (const call of calls) await expect.soft(call()).rejects.toThrow('Failed to fetch');

  isDown = false;
  await deliver(site, page);
  site.restore();
  for (const call of calls) await expect(call).toPass();
  const asked = site.arrivals('/api/graphql').map(({ body }) => JSON.parse(`${body}`).variables.id);
  expect(asked).toEqual([100, 100]);
});

test('a write that is too large to store goes out with the real id of a delivered record', async ({
  site,
  open,
}) => {
  serveTag(site, { config: JSON.stringify({ outbox: { maxBodyBytes: 100 } }) });
  site.app.post('/api/things/:id/file', (_request, response) => response.sendStatus(204));
  serveCollections(site, { things: [] });
  const page = await open();
  site.cut();
  const { id } = (await clientOf(page).post('things', { title: 'new' })).json;
  await deliver(site, page);
  site.restore();

  const { status } = await fetchFrom(page, `/api/things/${id}/file`, {
    method: 'POST',
    body: 'x'.repeat(200),
  });

  expect([status, site.arrivals().at(-1).url]).toEqual([204, '/api/things/100/file']);
});

test('a collection on another origin, with final slashes and nested ones', async ({
  site,
  otherSite,
  open,
}) => {
  const base = `${otherSite.url}/api/`;
  serveTag(site, { cache: base, outbox: base });
  otherSite.app.use((request, response, next) => {
    for (const name of ['Origin', 'Headers', 'Methods']) response.set(`Access-Control-Allow-${name}`, '*');
    return request.method === 'OPTIONS' ? response.end() : next();
  });
  otherSite.app.get('/api/things/', (_request, response) => response.json({ count: 3, results: things() }));
  otherSite.app.post('/api/things/', (_request, response) => response.status(201).json({ id: 'a/b' }));
  otherSite.app.post('/api/things/:id/notes/', (_request, response) => response.status(201).json({ id: 9 }));
  otherSite.app.patch('/api/things/:id/notes/9/', (_request, response) => response.sendStatus(204));
  const page = await open();
  const call = async (path, method = 'GET', body?) => {
    const init = { method, headers: { 'Content-Type': 'application/json' }, body: JSON.stringify(body) };
    return JSON.parse((await fetchFrom(page, base + path, init)).text);
  };
  await call('things/');

  otherSite.cut();
  const thing = await call('things/', 'POST', { title: 'new' });
  const note = await call(`things/${thing.id}/notes/`, 'POST', { text: 'first' });
  await call(`things/${thing.id}/notes/${note.id}/`, 'PATCH', { text: 'second' });
  expect(await call('things/')).toEqual({ count: 4, results: [...things(), thing] });
  expect(await call(`things/${thing.id}/notes/`)).toEqual([{ ...note, text: 'second' }]);

  await deliver(otherSite, page);
  expect(await call(`things/${thing.id}/notes/${note.id}/`)).toEqual({ id: 9, text: 'second' });
  expect(otherSite.arrivals().findLast(({ method }) => method === 'PATCH').url).toBe(
    '/api/things/a%2Fb/notes/9/',
  );
});

function bearer(claims: object) {
  const parts = [{ alg: 'HS256' }, claims].map((part) =>
    Buffer.from(JSON.stringify(part)).toString('base64url'),
  );
  return { Authorization: `Bearer ${parts.join('.')}.x` };
}

for (const [what, adapters, credentials] of [
  [
    'a rotating token',
    'rest jwt',
    [{ sub: 'ana', iat: 1 }, { sub: 'ana', iat: 2 }, { sub: 'ben' }].map(bearer),
  ],
  ['an API key', 'rest', ['ana', 'ana', 'ben'].map((key) => ({ 'X-API-Key': key }))],
] as const) {
  test(`a new record is shown to its own user only, who is known by ${what}`, async ({ site, open }) => {
    serveTag(site, { adapters });
    site.app.use('/api', (_request, response, next) => response.vary('X-API-Key') && next());
    serveCollections(site, { things: [] });
    const page = await open();
    const [ana, anaLater, ben] = credentials.map((headers) => clientOf(page, headers));
    for (const user of [ben, ana]) await user.get('things');
    site.cut();
    const { id } = (await ana.post('things', { title: 'new' })).json;
    await stopWorker(page);
    await anaLater.patch(`things/${id}`, { title: 'newer' });
    expect(await anaLater.titles('things')).toEqual(['newer', 1]);

    await deliver(site, page);
    expect((await anaLater.get(`things/${id}`)).json).toMatchObject({ id: 100, title: 'newer' });
    expect(await ben.titles('things')).toEqual([0]);
    await expect(ben.get('things/100')).rejects.toThrow('Failed to fetch');
  });
}
