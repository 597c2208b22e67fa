import { expect, fetchFrom, stopWorker } from '../harness/index.js';
import { endpoint, outcome, stats, storedPaths, test, text, workerWithClock } from './origin.js';

test("the server's headers decide: cache, then cache and refresh, then network", async ({ site, open }) => {
  endpoint(site, '/api/:name', { 'Cache-Control': 'max-age=100, stale-while-revalidate=100' });
  const at = workerWithClock(site, 'http');
  const page = await open();
  for (const name of ['a', 'b']) await text(page, `/api/${name}`);
  await at(page, 50);
  expect(await outcome(page, '/api/a')).toMatch(/^v1 \| holdfast; hit; ttl=[34]\d$/);
  expect(site.arrivals()).toHaveLength(2);
  await at(page, 150);
  expect(await outcome(page, '/api/a')).toMatch(/^v1 \| holdfast; hit; ttl=-[56]\d$/);
  await expect.poll(() => text(page, '/api/a', { cache: 'force-cache' })).toBe('v2');
  await at(page, 250);
  expect(await outcome(page, '/api/b')).toMatch(/^v2 \| holdfast; fwd=stale/);
});

test('stale copies stand in for errors only as far as the server allows', async ({ site, open }) => {
  const apis = [
    endpoint(site, '/api/lenient', { 'Cache-Control': 'max-age=1, stale-if-error=100' }),
    endpoint(site, '/api/plain', { 'Cache-Control': 'max-age=1' }),
    endpoint(site, '/api/strict', { 'Cache-Control': 'max-age=1, must-revalidate' }),
  ];
  const at = workerWithClock(site, 'http');
  const page = await open();
  const statuses = () =>
    Promise.all(
      ['lenient', 'plain', 'strict'].map((name) =>
        fetchFrom(page, `/api/${name}`).then(
          ({ status }) => status,
          () => 'error',
        ),
      ),
    );
  await statuses();
  await at(page, 50);
  for (const api of apis) api.status = 503;
  expect(await statuses()).toEqual([200, 503, 503]);
  site.cut();
  expect(await statuses()).toEqual([200, 200, 'error']);
  await at(page, 200);
  expect(await statuses()).toEqual(['error', 200, 'error']);
});

test("a 304 freshens the copy, and the app's own condition gets the server's 304", async ({
  site,
  cached,
}) => {
  site.app.get('/api/a', (_request, response) => {
    response
      .set({ ETag: '"one"', 'Cache-Control': 'no-cache', Round: `${site.arrivals().length}` })
      .send('body');
  });
  const page = await cached('http');
  await text(page, '/api/a');
  for (const round of ['2', '3', '4']) {
    expect(await fetchFrom(page, '/api/a')).toMatchObject({
      status: 200,
      text: 'body',
      headers: { round, 'content-length': '4', 'cache-status': 'holdfast; fwd=stale; fwd-status=304' },
    });
  }
  expect(site.arrivals()[1].headers).toMatchObject({ 'if-none-match': '"one"', referer: `${site.url}/` });
  const own = await fetchFrom(page, '/api/a', { cache: 'no-cache', headers: { 'If-None-Match': '"one"' } });
  expect(own).toMatchObject({ status: 304, text: '' });
});

test('validation causes no preflight, across origins or after a redirect to another', async ({
  site,
  otherSite,
  cached,
}) => {
  const headers = { ETag: '"one"', 'Cache-Control': 'no-cache' };
  endpoint(otherSite, '/a', {
    ...headers,
    'Access-Control-Allow-Origin': '*',
    'Access-Control-Expose-Headers': '*',
  });
  const moving = endpoint(site, '/api/a', headers);
  const page = await cached('http', { routes: [{ match: `${otherSite.url}/`, cache: 'http' }] });
  await text(page, `${otherSite.url}/a`);
  expect(await outcome(page, `${otherSite.url}/a`)).toMatch(/^v2 \| holdfast; fwd=stale/);
  await text(page, '/api/a');
  Object.assign(moving, { status: 302, headers: { Location: `${otherSite.url}/a` } });
  expect(await text(page, '/api/a')).toBe('v3');
  expect(otherSite.arrivals().map(({ method }) => method)).toEqual(['GET', 'GET', 'GET']);
});

test('variants are kept side by side, and only so many of them', async ({ site, cached }) => {
  endpoint(site, '/api/star', { Vary: '*' });
  endpoint(site, '/api/a', { Vary: 'Accept-Encoding, X-Shape' });
  const page = await cached('cache-first');
  const read = (shape?: string) => text(page, '/api/a', { headers: shape ? { 'X-Shape': shape } : {} });
  expect([await read('round'), await read('square'), await read()]).toEqual(['v1', 'v2', 'v3']);
  await text(page, '/api/star');
  expect(await storedPaths(page)).toEqual(['/api/a', '/api/a', '/api/a']);
  await stopWorker(page);
  expect([await read(), await read('round'), await read('square')]).toEqual(['v3', 'v1', 'v2']);
  await page.evaluate(async () => {
    for (let i = 0; i < 20; i++) await (await fetch('/api/a', { headers: { 'X-Shape': `${i}` } })).text();
  });
  expect((await stats(page)).entries).toBe(16);
});

test("where CORS hides Vary, the app's headers select the copy", async ({ otherSite, cached }) => {
  const cors = { 'Access-Control-Allow-Origin': '*', 'Access-Control-Allow-Headers': '*' };
  otherSite.app.options('/a', (_request, response) => response.set(cors).end());
  endpoint(otherSite, '/a', { ...cors, Vary: 'X-Tenant' });
  const page = await cached('http', { routes: [{ match: `${otherSite.url}/`, cache: 'cache-first' }] });
  const read = (headers = {}) => text(page, `${otherSite.url}/a`, { headers });
  await page.evaluate((url) => hf.cache.prefetch([url]), `${otherSite.url}/a`);
  expect([await read(), await read({ 'X-Tenant': 'a' }), await read({ 'X-Tenant': 'b' })]).toEqual([
    'v1',
    'v2',
    'v3',
  ]);
  expect(await read({ 'X-Tenant': 'a', 'X-Request-Id': '7' })).toBe('v2');
  expect(await read({ 'Accept-Language': 'eo' })).toBe('v4');
});

test('a POST whose answer is the resource itself answers the next GET', async ({ site, cached }) => {
  endpoint(site, '/api/:name');
  site.app.post('/api/:name', (_request, response) => {
    response.set({ 'Cache-Control': 'max-age=100', 'Content-Location': '/api/itself' }).send('posted');
  });
  const page = await cached('http');
  for (const name of ['other', 'itself'])
    expect(await text(page, `/api/${name}`, { method: 'POST' })).toBe('posted');
  expect([await text(page, '/api/other'), await text(page, '/api/itself')]).toEqual(['v1', 'posted']);
});

test('no-store and Vary: Cookie are stored only where the route says so', async ({ site, cached }) => {
  endpoint(site, '/api/:route/no-store', { 'Cache-Control': 'no-store' });
  endpoint(site, '/api/:route/cookie', { Vary: 'Cookie' });
  const cache = { strategy: 'cache-first', ignoreNoStore: true, ignoreVaryCookie: true } as const;
  const page = await cached('cache-first', { routes: [{ match: '/api/bold/', cache }] });
  expect(await outcome(page, '/api/shy/no-store')).toMatch(/detail=no-store$/);
  for (const path of ['shy/cookie', 'bold/no-store', 'bold/cookie']) await text(page, `/api/${path}`);
  expect(await storedPaths(page)).toEqual(['/api/bold/cookie', '/api/bold/no-store']);
  await page.evaluate(() => hf.user.signIn({ id: 'a' }));
  await text(page, '/api/shy/cookie');
  expect(await storedPaths(page)).toEqual(['/api/shy/cookie']);
});

test('the headers of one connection are not stored', async ({ site, cached }) => {
  const hop = { 'Keep-Alive': 'timeout=5', 'Proxy-Authenticate': 'Basic', 'X-Hop': '1', Upgrade: 'h2c' };
  endpoint(site, '/api/a', {
    ...hop,
    Connection: 'close, X-Hop',
    'X-Kept': '1',
    'Cache-Control': 'max-age=100',
  });
  const page = await cached('http');
  expect((await fetchFrom(page, '/api/a')).headers).toHaveProperty('x-hop');
  const { headers } = await fetchFrom(page, '/api/a');
  expect(Object.keys(headers)).toEqual(['age', 'cache-control', 'cache-status', 'content-type', 'x-kept']);
});

test('a 206 passes unstored, and a whole copy answers ranges and HEAD', async ({ site, cached }) => {
  const api = endpoint(site, '/api/video', { 'Content-Range': 'bytes 0-1/10' });
  const page = await cached('cache-first');
  const range = (bytes: string) => fetchFrom(page, '/api/video', { headers: { Range: `bytes=${bytes}` } });
  Object.assign(api, { status: 206, body: '01' });
  expect(await range('0-1')).toMatchObject({ status: 206, text: '01' });
  Object.assign(api, { status: 200, body: '0123456789', headers: {} });
  expect((await fetchFrom(page, '/api/video', { method: 'HEAD' })).status).toBe(200);
  expect(await storedPaths(page)).toEqual([]);
  await text(page, '/api/video');
  site.cut();
  const headers = { 'content-range': 'bytes 0-1/10', 'content-length': '2' };
  expect(await range('0-1')).toMatchObject({ status: 206, text: '01', headers });
  expect(await range('-3')).toMatchObject({ status: 206, text: '789' });
  expect(await range('10-')).toMatchObject({
    status: 416,
    text: '',
    headers: { 'content-range': 'bytes */10' },
  });
  expect(await fetchFrom(page, '/api/video', { method: 'HEAD' })).toMatchObject({ status: 200, text: '' });
});
