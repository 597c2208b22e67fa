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
  const list = () => call('todos?limit=1', 'GET', { Prefer: 'count=exact' });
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
