import { once } from 'node:events';
import { gzipSync } from 'node:zlib';
import type { Page } from '@playwright/test';
import { expect, fetchFrom, type Site, stopWorker } from '../harness/index.js';
import { endpoint, outcome, stats, storedPaths, test, text } from './origin.js';

/** Has the page read the first chunk of a body that the server has not finished. */
async function begin(site: Site, page: Page, path: string, first: string, headers = {}) {
  let server: import('express').Response;
  site.app.get(path, (_request, response) => {
    server = response.writeHead(200, { 'Content-Type': 'application/octet-stream', ...headers });
    server.write(first);
  });
  const reader = await page.evaluateHandle(async (path) => {
    const reader = (await fetch(path)).body.getReader();
    await reader.read();
    return reader;
  }, path);
  const readToEnd = () =>
    reader.evaluate(async (reader) => {
      while (!(await reader.read()).done);
    });
  return { server, reader, readToEnd };
}

test('a body streams to the page while it is stored', async ({ site, cached }) => {
  const page = await cached('cache-first');
  const { server, readToEnd } = await begin(site, page, '/api/a', 'first ');
  expect(await storedPaths(page)).toEqual([]);
  server.end('last');
  await readToEnd();
  expect(await outcome(page, '/api/a')).toMatch(/^first last \| holdfast; hit/);
});

test('a cut-off body fails in the page too, and is never stored', async ({ site, cached }) => {
  const page = await cached('cache-first');
  for (const [name, headers] of Object.entries({ chunked: {}, sized: { 'Content-Length': '100' } })) {
    const { server, readToEnd } = await begin(site, page, `/api/${name}`, 'half', headers);
    server.socket.end();
    await expect(readToEnd()).rejects.toThrow('TypeError');
  }
  expect(await storedPaths(page)).toEqual([]);
});

test("a page's cancel reaches the server, and nothing is stored", async ({ site, cached }) => {
  const page = await cached('cache-first');
  const { server, reader } = await begin(site, page, '/api/a', 'first');
  const closed = once(server, 'close');
  await reader.evaluate((reader) => reader.cancel());
  await closed;
  expect(await storedPaths(page)).toEqual([]);
});

test("one caller's abort leaves another's read of the same URL whole", async ({ site, cached }) => {
  const release = endpoint(site, '/api/a').hold();
  const page = await cached('cache-first');
  const aborter = await page.evaluateHandle(() => new AbortController());
  const aborted = aborter.evaluate(({ signal }) => fetch('/api/a', { signal }).catch(({ name }) => name));
  const patient = text(page, '/api/a');
  await expect.poll(() => site.arrivals().length).toBeGreaterThan(0);
  await aborter.evaluate((controller) => controller.abort());
  expect(await aborted).toBe('AbortError');
  release();
  expect(await patient).toMatch(/^v\d$/);
});

test('an event stream passes through unstored', async ({ site, cached }) => {
  const page = await cached('cache-first');
  const { server, reader, readToEnd } = await begin(site, page, '/api/feed', 'data: 1\n\n', {
    'Content-Type': 'text/event-stream',
  });
  server.write('data: 2\n\n');
  expect(
    await reader.evaluate(async (reader) => new TextDecoder().decode((await reader.read()).value)),
  ).toContain('2');
  server.end();
  await readToEnd();
  expect(await storedPaths(page)).toEqual([]);
});

test('an open EventSource on a caching route does not hold up a new worker', async ({ site, cached }) => {
  site.app.get('/api/feed', (_request, response) => response.type('text/event-stream').write('data: 1\n\n'));
  const page = await cached('cache-first');
  await page.evaluate(
    () => new Promise((resolve) => new EventSource('/api/feed').addEventListener('message', resolve)),
  );
  site.serve('/sw.js', 'skipWaiting()');
  const registration = await page.evaluateHandle(() => navigator.serviceWorker.ready);
  const old = await registration.evaluateHandle(({ active }) => active);
  await registration.evaluate((registration) => registration.update());
  await expect.poll(() => old.evaluate(({ state }) => state)).toBe('redundant');
});

test('bytes are counted as decoded, and a body over maxEntryBytes passes whole but unstored', async ({
  site,
  cached,
}) => {
  const zipped = { 'Content-Encoding': 'gzip' };
  endpoint(site, '/api/fits', zipped).body = gzipSync('x'.repeat(90_000));
  endpoint(site, '/api/inflates', zipped).body = gzipSync('x'.repeat(900_000));
  endpoint(site, '/api/declared', { 'Content-Length': '900000' }).body = 'x'.repeat(900_000);
  const page = await cached('cache-first', { cache: { maxEntryBytes: 100_000 } });
  expect(await text(page, '/api/inflates')).toHaveLength(900_000);
  expect(await outcome(page, '/api/declared')).toMatch(/^x{900000} .*detail=too-large$/);
  await text(page, '/api/fits');
  const { entries, bytes } = await stats(page);
  expect([entries, Math.floor(bytes / 1000)]).toEqual([1, 90]);
  expect(await outcome(page, '/api/fits')).toMatch(/^x{90000} \| holdfast; hit/);
});

test('binary, empty and unread bodies are stored as they came, where Blobs are refused too', async ({
  site,
  open,
}) => {
  const bytes = Buffer.from(Array.from({ length: 300_000 }, (_, index) => index % 251));
  site.app.get('/api/binary', (_request, response) => response.set('ETag', '"one"').send(bytes));
  endpoint(site, '/api/empty').status = 204;
  site.worker(({ createWorker }) => {
    const { put } = IDBObjectStore.prototype;
    // As WebKit does in a private window, this fails the transaction later rather than throwing.
    IDBObjectStore.prototype.put = function (value, key) {
      if (value?.body instanceof Blob) queueMicrotask(() => this.transaction.abort());
      return put.call(this, value, key);
    };
    createWorker({ routes: [{ match: '/api/', cache: 'cache-first' }] }).listen();
  });
  const page = await open();
  await page.evaluate(() => fetch('/api/binary').then(() => {}));
  await fetchFrom(page, '/api/empty');
  await expect.poll(() => storedPaths(page)).toEqual(['/api/binary', '/api/empty']);
  await text(page, '/api/binary');
  expect(await outcome(page, '/api/binary', { cache: 'no-cache' })).toMatch(/fwd-status=304$/);
  await stats(page);
  await stopWorker(page);
  site.cut();
  const intact = await page.evaluate(async () => {
    const read = new Uint8Array(await (await fetch('/api/binary')).arrayBuffer());
    return read.length === 300_000 && read.every((byte, index) => byte === index % 251);
  });
  expect(intact).toBe(true);
  expect((await fetchFrom(page, '/api/empty')).status).toBe(204);
});
