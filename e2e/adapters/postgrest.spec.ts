import { dropInPage, expect, fetchFrom, test } from '../harness/index.js';
import { deliver } from './rest-kit.js';

test('a table on another origin: a page sent as 206 opens offline, and lends its rows to other shapes', async ({
  site,
  otherSite,
  open,
}) => {
  const api = `${otherSite.url}/rest/v1/`;
  site.serve('/', dropInPage({ cache: api, outbox: api, adapters: 'postgrest' }));
  otherSite.app.use((request, response, next) => {
    const allowed = { Origin: '*', Headers: '*', Methods: '*' };
    for (const [name, value] of Object.entries(allowed)) response.set(`Access-Control-Allow-${name}`, value);
    response.set('Access-Control-Expose-Headers', 'Content-Range');
    return request.method === 'OPTIONS' ? response.end() : next();
  });
  otherSite.app.get('/rest/v1/todos', (_request, response) =>
    response
      .status(206)
      .set('Content-Range', '0-0/5')
      .json([{ id: 1, title: 'Sweep' }]),
  );
  otherSite.app.post('/rest/v1/:table', ({ query }, response) =>
    response.status(201).json(query.select && [{ id: 6 }]),
  );
  const page = await open();
  const call = (path, method, headers, body?) =>
    fetchFrom(page, api + path, { method, headers: { apikey: 'k', ...headers }, body: JSON.stringify(body) });
  const list = () => call('todos?offset=0&limit=1', 'GET', { Prefer: 'count=exact' });
  const insert = (table) => call(table, 'POST', { 'Content-Type': 'application/json' }, { title: 'Paint' });
  await list();

  otherSite.cut();
  await expect(async () => expect((await list()).status).toBe(206)).toPass();
  const single = await call('todos?id=eq.1', 'GET', { Accept: 'application/vnd.pgrst.object+json' });
  expect(JSON.parse(single.text)).toEqual({ id: 1, title: 'Sweep' });
  expect(await insert('todos')).toMatchObject({ status: 201, text: '' });
  await insert('feedback');

  await deliver(otherSite, page);
  const { text, headers } = await list();
  expect([JSON.parse(text).map(({ id }) => id), headers['content-range']]).toEqual([[1, 6], '0-1/6']);
  // A table that was never read may not be readable, so its insert is not asked for ids.
  const posts = otherSite.arrivals().filter(({ method }) => method === 'POST');
  expect(posts.map(({ url }) => url)).toEqual(['/rest/v1/todos?select=id', '/rest/v1/feedback']);
});

test('an upsert of a known row adds none, and a read of the one newest row stays one row', async ({
  site,
  open,
}) => {
  site.serve('/', dropInPage({ cache: '/db/', outbox: '/db/', adapters: 'postgrest' }));
  const rows = [1, 2, 3].map((id) => ({ id, title: `row ${id}`, done: id === 3 }));
  const answers = {
    'limit=2&offset=0': [rows.slice(0, 2), '0-1/3'],
    'limit=2&offset=2': [rows.slice(2), '2-2/3'],
    'done=is.false': [rows.slice(0, 2), '0-1/2'],
    'order=id.desc&limit=1': [rows[2], '0-0/3'],
  };
  site.app.get('/db/todos', ({ url }, response) => {
    const [json, range] = answers[url.split('?')[1]];
    response.set('Content-Range', range).json(json);
  });
  const page = await open();
  async function read(query) {
    const Accept = query.endsWith('limit=1') ? 'application/vnd.pgrst.object+json' : '*/*';
    const { text, headers } = await fetchFrom(page, `/db/todos?${query}`, { headers: { Accept } });
    return [...[JSON.parse(text)].flat().map(({ title }) => title), headers['content-range']];
  }
  const readAll = () => Promise.all(Object.keys(answers).map(read));
  async function upsert(row) {
    const Prefer = 'resolution=merge-duplicates, return=representation';
    const headers = { 'Content-Type': 'application/json', Prefer };
    const { text } = await fetchFrom(page, '/db/todos', {
      method: 'POST',
      headers,
      body: JSON.stringify(row),
    });
    return JSON.parse(text);
  }
  await readAll();

  site.cut();
  expect.soft(await upsert({ id: 3, title: 'changed' })).toEqual([{ id: 3, title: 'changed', done: true }]);
  await upsert({ title: 'new', done: true });
  expect(await readAll()).toEqual([
    ['row 1', 'row 2', 'new', '0-2/4'],
    ['changed', '2-2/4'],
    ['row 1', 'row 2', '0-1/2'],
    ['new', '0-0/4'],
  ]);
});
