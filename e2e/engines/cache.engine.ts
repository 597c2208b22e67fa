import { randomBytes } from 'node:crypto';
import { gzipSync } from 'node:zlib';
import type { Response } from 'express';
import { dropInPage, expect, fetchFrom } from '../harness/index.js';
import { test } from './fixtures.js';

const storedUrls = (tab) => tab.evaluate(async () => (await hf.cache.entries()).map(({ url }) => url));

test('a body that is cut short fails as it does without the worker, and is never stored', async ({
  site,
  open,
}) => {
  const json = Buffer.from(
    JSON.stringify(Array.from({ length: 999 }, () => ({ id: randomBytes(20).toString('hex') }))),
  );
  let sending: Response;
  site.app.get('/:folder/:kind', ({ params: { kind } }, response) => {
    const body = /gzip/.test(kind) ? gzipSync(json) : json;
    // After `Connection: close`, the end of the connection would be the end of the body.
    sending = response.set('Connection', 'keep-alive').type('json');
    if (/gzip/.test(kind)) response.set('Content-Encoding', 'gzip');
    if (/sized/.test(kind)) response.set('Content-Length', `${body.length}`);
    response.write(body.subarray(0, body === json ? json.indexOf('}', 9000) + 1 : 9000));
  });
  site.serve('/', dropInPage({ cache: '/api/' }));
  const tab = await open();
  async function fails(url: string) {
    await tab.evaluate(async (url) => {
      globalThis.body = (await fetch(url)).text().then(
        () => false,
        () => true,
      );
    }, url);
    sending.socket.end();
    return tab.evaluate('body');
  }
  for (const kind of ['sized', 'chunked', 'gzip-sized', 'gzip-chunked'])
    expect(await fails(`/api/${kind}`), kind).toBe(await fails(`/plain/${kind}`));
  expect(await storedUrls(tab)).toEqual([]);
});

test('each piece of a streamed answer reaches the page before the next is sent', async ({ site, open }) => {
  let feed: Response;
  site.app.all('/api/:type/:subtype', ({ params }, response) => {
    feed = response.writeHead(200, { 'Content-Type': `${params.type}/${params.subtype}` });
    feed.write('{"n":0}\n\n');
  });
  site.serve('/', dropInPage({ cache: '/api/' }));
  const tab = await open();
  const next = () => tab.evaluate('reader.read().then(({ value }) => new TextDecoder().decode(value))');
  // The second time there may be a copy.
  for (const method of ['GET', 'GET', 'POST']) {
    for (const type of ['text/event-stream', 'application/x-ndjson']) {
      await tab.evaluate(
        `fetch('/api/${type}', { method: '${method}' }).then(({ body }) => { reader = body.getReader(); })`,
      );
      expect(await next()).toBe('{"n":0}\n\n');
      feed.write('{"n":1}\n\n');
      expect(await next()).toBe('{"n":1}\n\n');
      feed.end();
      expect(await next()).toBe('');
    }
  }
  expect(await storedUrls(tab)).toEqual([`${site.url}/api/application/x-ndjson`]);
});

test('a request with a password in its URL is left to the browser, and so stays off the disk', async ({
  site,
  open,
}) => {
  site.app.get('/api/me', ({ headers: { authorization } }, response) =>
    authorization
      ? response.send(atob(authorization.slice(6)))
      : response.status(401).set('WWW-Authenticate', 'Basic realm="a"').end(),
  );
  site.serve('/', dropInPage({ cache: '/api/' }));
  const tab = await open();
  const answer = await tab.evaluate(async () => {
    const xhr = new XMLHttpRequest();
    xhr.open('GET', '/api/me', true, 'ann', 'secret');
    xhr.send();
    await new Promise((resolve) => xhr.addEventListener('loadend', resolve));
    return xhr.responseText;
  });
  expect([answer, await storedUrls(tab)]).toEqual(['ann:secret', []]);
});

test('a page with COOP and COEP is as isolated from its copy, and can load its worker', async ({
  site,
  open,
}) => {
  site.app.use((_request, response, next) => {
    response.set({
      'Cross-Origin-Opener-Policy': 'same-origin',
      'Cross-Origin-Embedder-Policy': 'require-corp',
    });
    next();
  });
  site.serve('/', dropInPage({ cache: '/app/' }));
  site.app.get('/app/page', (_request, response) => response.send('<title>Isolated</title>'));
  site.app.get('/app/worker.js', (_request, response) =>
    response.set('ETag', '"a"').type('js').send('postMessage(crossOriginIsolated)'),
  );
  const tab = await open();
  async function isolation() {
    await tab.goto(`${site.url}/app/page`);
    return tab.evaluate(
      () =>
        new Promise((resolve) => {
          const worker = new Worker('/app/worker.js');
          worker.onmessage = worker.onerror = ({ data }) => resolve([crossOriginIsolated, data]);
        }),
    );
  }
  // The second time, the worker's script is a copy that a 304 has confirmed.
  for (const visit of ['first', 'second']) expect(await isolation(), visit).toEqual([true, true]);
  site.cut();
  expect(await isolation()).toEqual([true, true]);
});

test('on a stalled link the second read gets its copy without being sent', async ({ site, open }) => {
  let answers = true;
  site.app.use(({ url }, response) => answers && response.type('text').send(url));
  site.worker({ routes: [{ match: '/api/', cache: { strategy: 'network-first', timeoutMs: 2000 } }] });
  const tab = await open();
  const statusOf = async (url: string) => (await fetchFrom(tab, url)).headers['cache-status'];
  for (const url of ['/api/a', '/api/b']) await statusOf(url);
  answers = false;
  expect(await statusOf('/api/a')).toMatch(/detail=timeout$/);
  await expect.poll(() => tab.evaluate('hf.status.get().connection')).toBe('stalled');
  expect(await statusOf('/api/b')).toMatch(/detail=timeout$/);
  expect(site.arrivals('/api/b')).toHaveLength(1);
  answers = true;
  await expect.poll(() => statusOf('/api/a')).toMatch(/fwd-status=200/);
});
