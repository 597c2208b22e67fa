import { dropInPage, expect, fetchFrom, packagePage, test } from '../harness/index.js';
import { endpoint, timesAsked } from '../lifecycle/shell-kit.js';

const storedPaths = (page) =>
  page.evaluate(async () => (await hf.cache.entries()).map(({ url }) => new URL(url).pathname).sort());

const TOKEN = { Authorization: 'Bearer ana' };

test('what a first visit read before the worker had control is there offline, and was asked for once', async ({
  site,
  otherSite: api,
  open,
}) => {
  site.serve(
    '/',
    `${dropInPage({ cache: `/api/ ${api.url}/` })}<script>
    const get = (url, init) => fetch(url, init).then((response) => response.text());
    get('/api/sent', { method: 'POST' });
    for (const url of ['/api/notes', '/api/slow', '/api/token', '/other', '${api.url}/far']) get(url);
    get('/api/mine', { headers: ${JSON.stringify(TOKEN)} });
    const xhr = new XMLHttpRequest();
    xhr.open('GET', '/api/old-style');
    xhr.setRequestHeader('Accept', 'application/json');
    xhr.send();
  </script>`,
  );
  let answerSlowly: () => void;
  site.app.get('/api/slow', (_request, _response, next) => {
    answerSlowly = next;
  });
  site.app.post('/api/sent', (_request, response) => response.json('sent'));
  endpoint(site, '/api/token', 'json', '"once"', { 'Cache-Control': 'no-store' });
  endpoint(site, '/api/old-style', 'json', '"data"', { Vary: 'Accept' });
  for (const path of ['/api/:name', '/other']) endpoint(site, path, 'json', '"data"');
  endpoint(api, '/far', 'json', '"data"', { 'Access-Control-Allow-Origin': '*' });
  const page = await open();
  answerSlowly();

  await expect
    .poll(() => storedPaths(page))
    .toEqual(['/api/mine', '/api/notes', '/api/old-style', '/api/slow', '/far']);
  const asked = [...site.arrivals(), ...api.arrivals()].map(({ url }) => url);
  expect(asked).toEqual([...new Set(asked)]);
  site.cut();
  api.cut();
  for (const [url, headers] of [
    ['/api/notes'],
    [`${api.url}/far`],
    ['/api/mine', TOKEN],
    ['/api/old-style', { Accept: 'application/json' }],
  ])
    expect((await fetchFrom(page, url, { headers })).text).toBe('"data"');
  await expect(fetchFrom(page, '/api/mine')).rejects.toThrow();
});

for (const user of ['ana', undefined]) {
  test(`reads from before register are stored too (user: ${user}), but a token's answer never as nobody's`, async ({
    site,
    open,
  }) => {
    const reads = `<script>
      fetch('/api/notes').then((response) => response.text());
      fetch('/api/mine', { headers: ${JSON.stringify(TOKEN)} }).then((response) => response.text());
    </script>`;
    site.serve('/', reads + packagePage({ worker: '/sw.js', user }));
    site.worker({ routes: [{ match: '/api/', cache: 'network-first' }] });
    site.app.get('/api/mine', ({ headers }, response) =>
      response.sendStatus(headers.authorization ? 200 : 401),
    );
    endpoint(site, '/api/notes', 'json', '"data"');
    const page = await open();

    await expect.poll(() => timesAsked(site, '/api/mine')).toBe(user ? 1 : 2);
    await expect.poll(() => storedPaths(page)).toEqual(user ? ['/api/mine', '/api/notes'] : ['/api/notes']);
    expect(timesAsked(site, '/api/notes')).toBe(user ? 1 : 2);
    site.cut();
    expect((await fetchFrom(page, '/api/notes')).text).toBe('"data"');
  });
}
