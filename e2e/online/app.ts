import { EventEmitter, once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { gzipSync } from 'node:zlib';
import express from 'express';

const BYTES = Buffer.from(Array.from({ length: 5000 }, (_, index) => index % 251));
/** Engines hold back a smaller first part, to guess its type. */
const PART = 'data: part\n\n'.repeat(200);
const SIGNED = /\?z=1&Expires=9&a=&Signature=(a%2Bb%3D|a\+b\/c==|%2Fa%20b)$/;
const svg = (width: number) => `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="1"/>`;

const FILES = {
  gzip: [{ 'Content-Type': 'text/plain', 'Content-Encoding': 'gzip' }, gzipSync(PART)],
  bytes: [{ 'Content-Type': 'application/octet-stream' }, BYTES],
  empty: [{ 'Content-Type': 'text/plain' }, ''],
  'latin-1': [{ 'Content-Type': 'text/plain; charset=iso-8859-1' }, Buffer.from('é', 'latin1')],
  image: [{ 'Content-Type': 'image/svg+xml' }, svg(7)],
  style: [{ 'Content-Type': 'text/css', 'Cache-Control': 'max-age=3600' }, 'body { color: teal }'],
  script: [{ 'Content-Type': 'text/javascript' }, 'document.currentScript.dataset.ran = true'],
  worker: [{ 'Content-Type': 'text/javascript' }, 'postMessage(crossOriginIsolated)'],
  frame: [{ 'Content-Type': 'text/html' }, '<p>A frame'],
};

const languageOf = ({ headers }) => /language=(\w+)/.exec(headers.cookie)?.[1] ?? 'en';

/** The caching headers for one of the policies that sessions name. Express answers 304 by them. */
function cachingHeaders(policy: string, version: number, language: string) {
  const validated = { 'Cache-Control': 'no-cache', Vary: 'Cookie' };
  return {
    none: {},
    routed: {},
    // This server forgets to say that its answer varies by cookie, as many do.
    etag: { 'Cache-Control': 'no-cache', ETag: `"${version}-${language}"` },
    modified: { ...validated, 'Last-Modified': new Date(1e12 + version * 1000).toUTCString() },
    'no-store': { 'Cache-Control': 'no-store' },
    'max-age': { 'Cache-Control': 'max-age=3600', Vary: 'Cookie' },
  }[policy];
}

/** An ordinary web app, whose answers depend only on the requests that it has had. `head` goes into its pages. */
export function createApp(head: string) {
  const routes = express.Router();
  const versions = new Map<string, number>();
  const events = new EventEmitter();
  const abandoned: (() => Promise<boolean>)[] = [];
  const counts = new Map<string, number>();
  /** Gives 1, 2, 3 and so on for each name. */
  const nextFor = (name: string) => counts.set(name, (counts.get(name) ?? 0) + 1).get(name);

  /** Notes whether the browser closes a connection whose request the page aborts. The time counts from the page's report. */
  function expectHangUp(response, withinMs: number) {
    const closed = once(response, 'close').then(() => true);
    abandoned.push(() => Promise.race([closed, sleep(withinMs, false)]).finally(() => response.end()));
  }

  routes.all('/notes/:policy/:id', (request, response) => {
    const isWrite = !['GET', 'HEAD', 'OPTIONS'].includes(request.method);
    const { policy } = request.params;
    // What may be reused unasked never changes, or the page without the layer would see an old version.
    const version = (versions.get(request.path) ?? 0) + Number(isWrite && policy !== 'max-age');
    versions.set(request.path, version);
    const language = policy === 'modified' ? 'en' : languageOf(request);
    if (!isWrite) response.set(cachingHeaders(policy, version, language));
    response.json({ version, language });
  });
  routes.get('/captcha', (request, response) =>
    response
      .set('Cache-Control', 'no-store')
      .type('svg')
      .send(svg(nextFor(`captcha of ${request.get('Referer')}`))),
  );
  routes.all('/status/:status', ({ params }, response) =>
    response.status(Number(params.status)).json(params),
  );
  routes.all('/redirect/:status', ({ params, query }, response) =>
    response.status(Number(params.status)).location(`${query.to}`).end(),
  );
  routes.all('/signed', ({ originalUrl }, response) =>
    response.sendStatus(SIGNED.test(originalUrl) ? 200 : 403),
  );
  routes.get('/language', ({ query }, response) => response.cookie('language', query.to).json('set'));
  routes.get('/private/report', ({ headers }, response) => {
    if (headers.authorization) response.json(headers.authorization);
    else response.set('WWW-Authenticate', 'Basic realm="site"').sendStatus(401);
  });
  routes.all('/silence', (_request, response) => expectHangUp(response, 500));

  routes.get('/files/:name', (request, response) => {
    const [headers, content] = FILES[request.params.name];
    const body = Buffer.from(content);
    response.set({ 'Cache-Control': 'no-cache', ETag: '"file"', 'Accept-Ranges': 'bytes', ...headers });
    if ('embeddable' in request.query) response.set('Cross-Origin-Resource-Policy', 'cross-origin');
    const ranges = request.range(body.length);
    if (!ranges) return response.send(body);
    if (ranges === -1) return response.status(416).set('Content-Range', `bytes */${body.length}`).end();
    const [{ start, end }] = ranges;
    response.status(206).set('Content-Range', `bytes ${start}-${end}/${body.length}`);
    response.send(body.subarray(start, end + 1));
  });

  routes.all('/stream/:ending', async ({ params, query }, response) => {
    response.type(`${query.type ?? 'text/plain'}`).set('X-Content-Type-Options', 'nosniff');
    if ('sized' in query) response.set('Content-Length', `${2 * PART.length}`);
    response.write(PART);
    if ('abandoned' in query) {
      // Firefox learns that nobody reads only when more arrives.
      const dripping = setInterval(() => response.writableEnded || response.write(PART), 100);
      response.on('close', () => clearInterval(dripping));
      return expectHangUp(response, 5000);
    }
    await once(events, 'go-on');
    if (params.ending === 'cut') response.socket?.resetAndDestroy();
    else response.end(PART);
  });

  routes.all('/pages/:policy', (request, response) => {
    const { params, query } = request;
    if (query.language) response.cookie('language', query.language);
    const language = params.policy === 'modified' ? 'en' : (query.language ?? languageOf(request));
    const token = params.policy === 'no-store' ? nextFor(request.originalUrl) : '';
    response.status(Number(query.status ?? 200)).set(cachingHeaders(params.policy, 0, language));
    // Padded, so that the page has one length with and without the tag.
    response.send(`<!doctype html><meta charset="utf-8"><link rel="icon" href="data:,">
<link rel="stylesheet" href="/files/style">${head.padEnd(1000)}
<main>${request.method} ${language} ${token}</main><img src="/captcha">
<form><input name="text" value="é &amp; b"></form>`);
  });

  return {
    routes: express.Router().use('/api', routes).use(routes),
    /** Lets a stream send its second part. */
    goOn: () => events.emit('go-on'),
    /** For each request that a page has aborted since the last call, whether its connection was closed. */
    hangUps: () => Promise.all(abandoned.splice(0).map((hasHungUp) => hasHungUp())),
  };
}
