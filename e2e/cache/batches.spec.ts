import type { ServerResponse } from 'node:http';
import { expect, fetchFrom } from '../harness/index.js';
import { fates, flush } from '../outbox/kit.js';
import { outcome, storedPaths, test, text } from './origin.js';

const batch = (...paths) => `/api/trpc/${paths}?batch=1&input={}`;
const answers = (...data) => JSON.stringify(data.map((one) => ({ result: { data: one } })));

/** A tRPC endpoint whose calls answer with their name and the number of the request. */
function serveCalls(site) {
  const state = { status: 200, hangs: false, held: undefined };
  site.app.get('/api/trpc/:paths', async ({ params }, response) => {
    if (state.hangs) return;
    const data = params.paths.split(',').map((path) => `${path}${site.arrivals().length}`);
    await state.held;
    response
      .status(state.status)
      .type('json')
      .set('ETag', '"whole"')
      .send(answers(...data));
  });
  return state;
}

test('under cache-first a batch is sent only if one of its reads has no copy, and then whole', async ({
  site,
  cached,
}) => {
  const server = serveCalls(site);
  const page = await cached('cache-first');
  expect(await text(page, batch('a', 'b'))).toBe(answers('a1', 'b1'));
  await expect.poll(() => storedPaths(page)).toEqual(['/api/trpc/a', '/api/trpc/b']);
  expect(await outcome(page, batch('b', 'a'))).toContain(`${answers('b1', 'a1')} | holdfast; hit`);
  expect(await text(page, batch('a', 'c'))).toBe(answers('a2', 'c2'));
  server.status = 401;
  expect((await fetchFrom(page, batch('a', 'd'))).status).toBe(401);
  expect(site.arrivals().map(({ url }) => url)).toEqual([batch('a', 'b'), batch('a', 'c'), batch('a', 'd')]);
});

test('under stale-while-revalidate one request renews every read of a batch', async ({ site, cached }) => {
  const server = serveCalls(site);
  const page = await cached('stale-while-revalidate');
  await text(page, batch('a', 'b'));
  await expect.poll(() => storedPaths(page)).toHaveLength(2);
  // An answer that came before the copies were joined would go to the page in their place.
  let release: (value?: unknown) => void;
  server.held = new Promise((resolve) => {
    release = resolve;
  });
  expect(await text(page, batch('b', 'a'))).toBe(answers('b1', 'a1'));
  release();
  await expect.poll(() => site.arrivals()).toHaveLength(2);
  await expect.poll(() => text(page, '/api/trpc/a', { cache: 'force-cache' })).toContain('a2');
  expect(site.arrivals().map(({ headers }) => headers['if-none-match'])).toEqual([undefined, undefined]);
});

test('copies stand in for a batch that fails or stalls, until a sign-out', async ({ site, cached }) => {
  const server = serveCalls(site);
  const page = await cached({ strategy: 'network-first', timeoutMs: 300 });
  await text(page, batch('a', 'b'));
  await expect.poll(() => storedPaths(page)).toHaveLength(2);
  server.status = 503;
  expect(await text(page, batch('b'))).toBe(answers('b1'));
  expect((await fetchFrom(page, batch('c'))).status).toBe(503);
  server.hangs = true;
  expect(await text(page, batch('b', 'a'))).toBe(answers('b1', 'a1'));
  // The request for `a` still hangs, and a batch that repeats `a` must not wait for it.
  server.hangs = false;
  server.status = 200;
  await expect.poll(() => text(page, batch('a'))).not.toBe(answers('a1'));
  await page.evaluate(() => hf.user.signOut());
  site.cut();
  await expect(text(page, batch('a'))).rejects.toThrow('Failed to fetch');
});

test('a stream reaches the page line by line, and is stored though the page hangs up before its end', async ({
  site,
  cached,
}) => {
  const lines = [
    { 0: [[0], [null, 0, 0]] },
    [0, 0, [[{ result: 0 }], ['result', 0, 1]]],
    [1, 0, [[{ data: 0 }], ['data', 0, 2]]],
    [2, 0, [['streamed']]],
  ].map((line) => `${JSON.stringify(line)}\n`);
  let open: ServerResponse;
  site.app.get('/api/trpc/a', (_request, response) => {
    open = response.type('json');
    open.write(lines[0]);
  });
  const page = await cached('network-first');
  const reader = await page.evaluateHandle(async (url) => {
    const response = await fetch(url, { headers: { 'trpc-accept': 'application/jsonl' } });
    return response.body.pipeThrough(new TextDecoderStream()).getReader();
  }, batch('a'));
  for (const [index, line] of lines.entries()) {
    if (index) open.write(line);
    expect(await reader.evaluate(async (reader) => (await reader.read()).value)).toBe(line);
  }
  await reader.evaluate((reader) => reader.cancel());
  await expect.poll(() => open.destroyed).toBe(true);
  await expect.poll(() => storedPaths(page)).toEqual(['/api/trpc/a']);
  site.cut();
  expect(await text(page, batch('a'))).toBe(answers('streamed'));
});

test('a call that is told to come back is sent again by itself, without those that were applied', async ({
  site,
  open,
}) => {
  const busy = { error: { code: -32603, data: { httpStatus: 503 } } };
  site.app.post('/api/trpc/:paths', ({ params }, response) => {
    if (params.paths === 'a,b') response.status(207).json([{ result: {} }, busy]);
    else response.json([{ result: {} }]);
  });
  site.worker({ routes: [{ match: '/api/', outbox: { backoffBaseMs: 1 } }] });
  const page = await open();
  site.cut();
  const init = {
    method: 'POST',
    headers: { 'content-type': 'application/json' },
    body: '{"0":"one","1":"two"}',
  };
  expect(await text(page, '/api/trpc/a,b?batch=1', init)).toBe(answers(null, null));
  site.restore();
  await flush(page);
  await expect.poll(() => fates(page)).toEqual([]);
  expect(site.arrivals().map(({ url, body }) => `${url} ${body}`)).toEqual([
    '/api/trpc/a,b?batch=1 {"0":"one","1":"two"}',
    '/api/trpc/b?batch=1 {"0":"two"}',
  ]);
});
