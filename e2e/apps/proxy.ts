import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer, request as forward } from 'node:http';
import { buffer } from 'node:stream/consumers';
import { root } from '../harness/index.js';

/** Gives the tag that the site's template would write into this page, or nothing if the page has another template. */
export type TagFor = (html: string) => string | undefined;

export type AppProxy = Awaited<ReturnType<typeof startProxy>>;

/** Stands in front of an unchanged app on loopback. It serves the drop-in, adds its tag to pages, and can be cut. */
export async function startProxy(appPort: number, tagFor: TagFor) {
  const posts: { url: string; status: number }[] = [];
  let isCut = false;

  async function relay(request, response) {
    const { method, url: path } = request;
    const headers = { ...request.headers, 'accept-encoding': 'identity', connection: 'close' };
    const outgoing = request.pipe(forward({ host: '127.0.0.1', port: appPort, method, path, headers }));
    const [answer] = await once(outgoing, 'response');
    let body = await buffer(answer);
    if (method === 'POST') posts.push({ url: path, status: answer.statusCode });

    const tag = /^text\/html/.test(answer.headers['content-type'] ?? '') && tagFor(String(body));
    if (tag) body = Buffer.from(String(body).replace(/<head\b[^>]*>/, (head) => head + tag));
    const { 'transfer-encoding': _encoding, 'content-length': _length, ...rest } = answer.headers;
    response.writeHead(answer.statusCode, { ...rest, connection: 'close' }).end(body);
  }

  const server = createServer((request, response) => {
    if (!request.url.startsWith('/holdfast.js'))
      return relay(request, response).catch(() => response.destroy());
    // Browsers repeat a request by themselves when a kept-alive socket dies, which would spoil every count.
    const headers = { 'Content-Type': 'text/javascript', 'Cache-Control': 'no-cache', Connection: 'close' };
    response.writeHead(200, headers).end(readFileSync(`${root}/dist/holdfast.js`));
  }).listen(0, '127.0.0.1');
  server.on('connection', (socket) => isCut && socket.resetAndDestroy());
  await once(server, 'listening');

  const proxy = {
    url: `http://127.0.0.1:${server.address().port}`,
    /** The status with which the app answered each POST whose URL holds `part`. */
    posts: (part: string) => posts.filter(({ url }) => url.includes(part)).map(({ status }) => status),
    /** Resets every connection until `restore`. The browser still believes that it is online. */
    cut() {
      isCut = true;
      server.closeAllConnections();
    },
    restore() {
      isCut = false;
    },
    async close() {
      proxy.cut();
      await new Promise((resolve) => server.close(resolve));
    },
  };
  return proxy;
}
