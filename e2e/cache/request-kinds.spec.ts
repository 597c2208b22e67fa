import { createHash } from 'node:crypto';
import { expect, fetchFrom } from '../harness/index.js';
import { endpoint, stats, storedPaths, test, text } from './origin.js';

test('a followed redirect is replayed as a real one, to a fetch and to a navigation', async ({
  site,
  cached,
}) => {
  site.app.get('/api/start', (_request, response) => response.redirect('/api/home'));
  site.app.get('/api/home', (_request, response) => response.send('<h1>Home</h1>'));
  const page = await cached('cache-first');
  const follow = () =>
    page.evaluate(async () => {
      const response = await fetch('/api/start');
      return [response.redirected, response.url, await response.text()];
    });
  const expected = [true, `${site.url}/api/home`, '<h1>Home</h1>'];
  expect(await follow()).toEqual(expected);
  await expect.poll(() => storedPaths(page)).toEqual(['/api/home', '/api/start']);
  const tab = await page.context().newPage();
  for (const cut of [false, true]) {
    if (cut) site.cut();
    expect(await follow()).toEqual(expected);
    await tab.goto(`${site.url}/api/start`);
    expect([tab.url(), await tab.textContent('h1')]).toEqual([`${site.url}/api/home`, 'Home']);
  }
});

test("a redirect's target lends it no validator", async ({ site, cached }) => {
  let moved = true;
  site.app.get('/api/:name', (request, response) => {
    if (moved && request.params.name === 'old') response.redirect('/api/new');
    else response.set('ETag', '"one"').send('body');
  });
  const page = await cached('network-first');
  await text(page, '/api/old');
  await expect.poll(() => storedPaths(page)).toContain('/api/old');
  moved = false;
  expect(await text(page, '/api/old')).toBe('body');
});

test('a redirect to a login page is not served in place of the data later', async ({ site, cached }) => {
  const api = Object.assign(endpoint(site, '/api/me', { Location: '/login' }), { status: 302 });
  endpoint(site, '/login').body = 'Log in';
  const page = await cached('cache-first');
  expect(await text(page, '/api/me')).toBe('Log in');
  api.status = 200;
  expect(await text(page, '/api/me')).toBe('v2');
});

test('a page reloads offline, and the server sees navigations as such', async ({ site, cached }) => {
  site.app.get('/api/page', (_request, response) => response.send('<script src="/api/app.js"></script>'));
  endpoint(site, '/api/app.js', { 'Content-Type': 'text/javascript' }).body = 'document.title = "ran"';
  const page = await cached('network-first');
  await page.goto(`${site.url}/api/page`);
  expect(site.arrivals('/api/page')[0].headers['sec-fetch-mode']).toBe('navigate');
  site.cut();
  await page.reload();
  expect(await page.title()).toBe('ran');
});

test('opaque responses pass through, and are charged nothing', async ({ otherSite, cached }) => {
  endpoint(otherSite, '/:name');
  const page = await cached('http', { routes: [{ match: `${otherSite.url}/`, cache: 'cache-first' }] });
  const types = await page.evaluate(
    (origin) =>
      Promise.all([1, 2, 3].map(async (n) => (await fetch(`${origin}/${n}`, { mode: 'no-cors' })).type)),
    otherSite.url,
  );
  expect(types).toEqual(['opaque', 'opaque', 'opaque']);
  expect(await stats(page)).toMatchObject({ entries: 0, bytes: 0 });
});

test('HTML in place of a script is not stored', async ({ site, cached }) => {
  site.app.get('/api/gone.js', (_request, response) => response.send('<!doctype html>'));
  const page = await cached('cache-first');
  await page.addScriptTag({ url: '/api/gone.js' });
  expect(await storedPaths(page)).toEqual([]);
});

test('a copy never fails an integrity check that the server would pass', async ({ site, cached }) => {
  endpoint(site, '/api/a');
  const page = await cached('cache-first');
  await text(page, '/api/a');
  const integrity = `sha256-${createHash('sha256').update('v2').digest('base64')}`;
  expect(await text(page, '/api/a', { integrity })).toBe('v2');
  expect(await text(page, '/api/a', { integrity })).toBe('v2');
});

test('audio plays from a copy, which answers its range requests', async ({ site, cached }) => {
  const wave = Buffer.alloc(8044, 128);
  wave.write(
    'RIFF\x64\x1f\0\0WAVEfmt \x10\0\0\0\x01\0\x01\0\x40\x1f\0\0\x40\x1f\0\0\x01\0\x08\0data\x40\x1f\0\0',
    'latin1',
  );
  endpoint(site, '/api/a.wav', { 'Content-Type': 'audio/wav' }).body = wave;
  const page = await cached('cache-first');
  await page.evaluate(() => hf.cache.prefetch(['/api/a.wav']));
  site.cut();
  const seconds = await page.evaluate(
    () =>
      new Promise((resolve, reject) => {
        const audio = new Audio('/api/a.wav');
        audio.oncanplaythrough = () => resolve(audio.duration);
        audio.onerror = () => reject(new Error(audio.error.message));
      }),
  );
  expect(seconds).toBe(1);
});

test('odd answers reach the page as they were sent', async ({ site, cached }) => {
  const api = endpoint(site, '/api/:name', { Vary: 'not a "name"', 'Cache-Status': 'cdn; hit' });
  const page = await cached('cache-first');
  for (const status of [200, 205, 300, 304, 418, 999]) {
    api.status = status;
    const answer = await fetchFrom(page, `/api/${status}`);
    expect(answer.status).toBe(status);
    expect(answer.headers['cache-status']).toMatch(
      status === 999 ? /^cdn; hit$/ : /^cdn; hit, holdfast; fwd/,
    );
  }
});

test('ignored parameters and fragments share a copy, and the server still gets them', async ({
  site,
  cached,
}) => {
  endpoint(site, '/api/a');
  const page = await cached({ strategy: 'cache-first', ignoreParams: ['utm_*', '_'] });
  expect(await text(page, '/api/a?q=1&utm_source=x')).toBe('v1');
  expect(await text(page, '/api/a?_=9&q=1#top')).toBe('v1');
  expect(await text(page, '/api/a?q=2')).toBe('v2');
  expect(site.arrivals()[0].url).toBe('/api/a?q=1&utm_source=x');
  await page.evaluate(() => hf.cache.invalidate({ url: '/api/a?q=1&_=3' }));
  expect(await storedPaths(page)).toEqual(['/api/a?q=2']);
});

test('GraphQL queries are cached by body; mutations and errors never are', async ({ site, open }) => {
  site.app.post('/graphql', (request, response) => {
    const { query } = JSON.parse(request.body);
    response.json(query.includes('broken') ? { errors: [{ message: 'No' }] } : { data: query });
  });
  site.worker(({ createWorker, graphqlReads }) => {
    createWorker({ routes: [{ match: '/graphql', cache: 'network-first', use: [graphqlReads()] }] }).listen();
  });
  const page = await open();
  const post = (query: string) => text(page, '/graphql', { method: 'POST', body: JSON.stringify({ query }) });
  for (const query of ['{ old }', 'mutation { add }', '{ a }', 'query B { b }', '{ broken }'])
    await post(query);
  site.cut();
  expect([await post('{ a }'), await post('query B { b }')]).toEqual([
    '{"data":"{ a }"}',
    '{"data":"query B { b }"}',
  ]);
  expect(await post('{ old }')).toBe('{"data":"{ old }"}');
  for (const query of ['mutation { add }', '{ broken }']) {
    await expect(post(query)).rejects.toThrow('Failed to fetch');
  }
  await expect(text(page, '/graphql')).rejects.toThrow('Failed to fetch');
});

test('a GraphQL error behind a served copy ends that copy, so the page gets to see the error', async ({
  site,
  open,
}) => {
  const answers = [{ data: 'secret' }];
  site.app.post('/graphql', (_request, response) =>
    response.json(answers.shift() ?? { errors: ['Forbidden'] }),
  );
  site.worker(({ createWorker, graphqlReads }) => {
    const route = { match: '/graphql', cache: 'stale-while-revalidate', use: [graphqlReads()] } as const;
    createWorker({ routes: [route] }).listen();
  });
  const page = await open();
  const post = () => text(page, '/graphql', { method: 'POST', body: '{"query":"{ a }"}' });
  expect([await post(), await post()]).toEqual(Array(2).fill('{"data":"secret"}'));
  await expect.poll(post).toBe('{"errors":["Forbidden"]}');
});
