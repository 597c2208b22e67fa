import { expect } from '../harness/index.js';
import { endpoint, outcome, storedPaths, test, text, workerWithClock } from './origin.js';

test.describe('behind Basic auth', () => {
  test.use({ httpCredentials: { username: 'ann', password: 'secret' } });

  test('the browser answers the challenge of a read, whose copy works offline', async ({ site, cached }) => {
    site.app.use(({ headers }, response, next) =>
      headers.authorization ? next() : response.status(401).set('WWW-Authenticate', 'Basic').end(),
    );
    endpoint(site, '/api/a', { ETag: '"a"' });
    const page = await cached('network-first');
    expect([await text(page, '/api/a'), await text(page, '/api/a')]).toEqual(['v1', 'v2']);
    // While Playwright answers challenges, it makes every request insist on the server.
    await page.context().setHTTPCredentials(null);
    site.cut();
    expect(await text(page, '/api/a')).toBe('v2');
  });
});

test('after a cookie has changed the language, a fresh copy is only a fallback', async ({ site, open }) => {
  const headers = { varied: { Vary: 'Cookie' }, labelled: { 'Content-Language': 'mul' }, silent: {} };
  const modified = new Date(0).toUTCString();
  site.app.get('/api/:name', (request, response) => {
    response.set({ ...headers[request.params.name], 'Last-Modified': modified });
    if (request.params.name === 'varied' && request.headers['if-modified-since'])
      return response.sendStatus(304);
    response.type('text').end(/lang=(\w+)/.exec(request.headers.cookie)?.[1] ?? 'en');
  });
  site.worker({
    routes: [
      { match: '/api/varied?validated', cache: 'network-first' },
      { match: '/api/', cache: 'cache-first' },
    ],
  });
  const page = await open();
  await page.evaluate(() => hf.user.signIn({ id: 'ann' }));
  const setCookie = (cookie: string) => page.evaluate(`document.cookie = '${cookie}'`);
  const read = (...names: string[]) => Promise.all(names.map((name) => text(page, `/api/${name}`)));

  expect(await read('varied', 'labelled', 'varied?validated')).toEqual(['en', 'en', 'en']);
  await setCookie('lang=de');
  expect(await read('varied', 'labelled', 'varied?validated', 'silent')).toEqual(['de', 'de', 'de', 'de']);
  await setCookie('_ga=1');
  expect(await outcome(page, '/api/varied')).toMatch(/^de .*hit/);
  await setCookie('currency=eur');
  expect(await outcome(page, '/api/varied')).toMatch(/^de .*fwd=stale/);
  expect(await outcome(page, '/api/labelled')).toMatch(/^de .*hit/);
  await setCookie('lang=fr');
  expect(await read('silent')).toEqual(['fr']);
  site.cut();
  expect(await outcome(page, '/api/labelled')).toMatch(/^de .*detail=offline$/);
});

test('a signed URL reaches its server as it was signed, and shares a copy only if the route says so', async ({
  otherSite,
  cached,
}) => {
  endpoint(otherSite, '/:folder/file', { 'Access-Control-Allow-Origin': '*', ETag: '"a"' });
  const ignoring = { strategy: 'network-first', ignoreParams: ['X-Amz-*'] } as const;
  const page = await cached('network-first', {
    routes: [
      { match: `${otherSite.url}/ignoring/`, cache: ignoring },
      { match: `${otherSite.url}/`, cache: 'network-first' },
    ],
  });
  const signed = (folder: string, signature: string) =>
    `/${folder}/file?X-Amz-Credential=a%2Fb+c~&X-Amz-Date=20260101T000000Z&X-Amz-Signature=${signature}`;
  const paths = [signed('exact', 'one'), signed('exact', 'one'), signed('ignoring', 'one')];
  for (const path of paths) await text(page, otherSite.url + path);
  expect(otherSite.arrivals().map(({ method, url }) => `${method} ${url}`)).toEqual(
    paths.map((path) => `GET ${path}`),
  );
  expect(await storedPaths(page)).toEqual([signed('exact', 'one'), '/ignoring/file']);
  otherSite.cut();
  expect(await text(page, otherSite.url + signed('exact', 'one'))).toBe('v2');
  expect(await text(page, otherSite.url + signed('ignoring', 'two'))).toBe('v1');
  await expect(text(page, otherSite.url + signed('exact', 'two'))).rejects.toThrow('Failed to fetch');
});

test('a clock that jumps either way makes no copy fresher, and loses none', async ({ site, open }) => {
  const YEAR = 31_536_000;
  endpoint(site, '/api/strict', { 'Cache-Control': 'max-age=100, must-revalidate' });
  endpoint(site, '/api/a', { 'Cache-Control': 'max-age=100' });
  const at = workerWithClock(site, 'cache-first', { routes: [{ match: '/api/strict', cache: 'http' }] });
  const page = await open();
  for (const path of ['/api/a', '/api/strict']) await text(page, path);

  site.cut();
  await at(page, YEAR);
  await expect(text(page, '/api/a')).rejects.toThrow('Failed to fetch');
  await at(page, -YEAR);
  expect(await outcome(page, '/api/a')).toMatch(/^v1 .*ttl=-1; detail=offline$/);
  await expect(text(page, '/api/strict')).rejects.toThrow('Failed to fetch');

  site.restore();
  expect([await text(page, '/api/a'), await text(page, '/api/a')]).toEqual(['v2', 'v2']);
  await at(page, YEAR);
  expect(await text(page, '/api/a')).toBe('v3');
  await at(page, 0);
  expect(await text(page, '/api/a')).toBe('v4');
});
