import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer, type RequestListener, type Server } from 'node:http';
import express from 'express';
import type * as Sw from '../../sw/index.js';
import { bundle, root } from './bundle.js';

export interface Arrival {
  method: string;
  url: string;
  headers: Record<string, string>;
  body: Buffer;
  at: number;
}

export type Site = Awaited<ReturnType<typeof startSite>>;

const usedPorts = new Set<number>();

/** A browser that outlives a test keeps its origin's worker and storage, so no port is used twice. */
async function listenOnNewPort(server: Server) {
  do {
    if (server.listening) await once(server.close(), 'close');
    await once(server.listen(0, '127.0.0.1'), 'listening');
  } while (usedPorts.has(server.address().port));
  usedPorts.add(server.address().port);
}

function escapeAttribute(value: string) {
  return value.replace(/[&"<]/g, (character) => `&#${character.charCodeAt(0)};`);
}

/** A page whose `ready` is the promise of its `hf`. */
export function html(head: string, ready: string) {
  return `<!doctype html><meta charset="utf-8"><link rel="icon" href="data:,"><title>Test</title>${head}
<script>window.ready = ${ready}; ready.then((hf) => { window.hf = hf; }, () => {});</script>`;
}

/** A page with nothing but the drop-in's tag. The keys are attribute names without `data-`. */
export function dropInPage(attributes: Record<string, string | object>, src = '/holdfast.js') {
  const text = Object.entries(attributes).map(
    ([name, value]) =>
      `data-${name}="${escapeAttribute(typeof value === 'string' ? value : JSON.stringify(value))}"`,
  );
  return html(`<script src="${src}" ${text.join(' ')}></script>`, 'Holdfast.ready');
}

/** A page that calls the package's `register`. */
export function packagePage(options: object = { worker: '/sw.js' }) {
  return html('<script src="/page-entry.js"></script>', `PageEntry.register(${JSON.stringify(options)})`);
}

/** A real server on loopback. `/` registers `/sw.js` unless a test serves something else there. */
export async function startSite() {
  const files = new Map<string, () => string>([
    ['/', () => packagePage()],
    ['/holdfast.js', () => readFileSync(`${root}/dist/holdfast.js`, 'utf8')],
    ['/page-entry.js', () => bundle("export * from 'holdfast-sw'", { globalName: 'PageEntry' })],
  ]);
  const arrivals: Arrival[] = [];
  const streams = new Map<string, RequestListener>();
  const app = express.Router();
  let isCut = false;

  const outer = express().disable('x-powered-by').disable('etag');
  outer.use((request, response, next) => {
    // Browsers repeat a request by themselves when a kept-alive socket dies, which would spoil every count.
    if (!site.keepAlive) response.set('Connection', 'close');
    for (const [prefix, listener] of streams)
      if (request.path.startsWith(prefix)) return listener(request, response);
    const file = request.method === 'GET' && files.get(request.path);
    if (!file) return next();
    response
      .type(request.path.match(/\.\w+$/)?.[0] ?? 'html')
      .set('Cache-Control', 'no-cache')
      .send(file());
  });
  outer.use(express.raw({ type: () => true, limit: '200mb' }), (request, _response, next) => {
    request.body ??= Buffer.alloc(0);
    const { method, url, headers, body } = request;
    arrivals.push({ method, url, headers, body, at: Date.now() });
    next();
  });
  outer.use(app);

  const server = createServer(outer);
  // The port stays bound while the site is cut, so that no other test's server can take it.
  server.on('connection', (socket) => isCut && socket.resetAndDestroy());
  await listenOnNewPort(server);

  const site = {
    url: `http://127.0.0.1:${server.address().port}`,
    /** Add the test's endpoints here. `request.body` is a Buffer. */
    app,
    keepAlive: false,
    /** The requests that reached `app`, of those whose path starts with `prefix`. */
    arrivals: (prefix = '/') => arrivals.filter(({ url }) => url.startsWith(prefix)),
    /** Serves a file, typed by its extension. Serving a path again is a deploy; `undefined` removes it. */
    serve(path: string, content: string | undefined) {
      if (content === undefined) files.delete(path);
      else files.set(path, () => content);
    },
    /** Hands the requests under `prefix` to a listener with their bodies unread. They are no `arrivals`. */
    stream: (prefix: string, listener: RequestListener) => void streams.set(prefix, listener),
    /**
     * Serves a worker: `createWorker`'s options as plain data, or a function that is given `holdfast-sw/sw` and
     * `data`. The function runs in the worker, so it sees none of the test's variables.
     */
    worker<Data>(
      main: Sw.WorkerOptions | ((sw: typeof Sw, data: Data) => unknown),
      data?: Data,
      path = '/sw.js',
    ) {
      const entry = bundle("export * from 'holdfast-sw/sw'", { globalName: 'SwEntry' });
      const start =
        typeof main === 'function'
          ? `(${main})(SwEntry, ${JSON.stringify(data)})`
          : `SwEntry.createWorker(${JSON.stringify(main)}).listen()`;
      site.serve(path, `${entry};\n${start};`);
    },
    /** Resets every connection, open or new, until `restore`. The browser still believes that it is online. */
    cut() {
      isCut = true;
      server.closeAllConnections();
    },
    restore() {
      isCut = false;
    },
    async close() {
      site.cut();
      await new Promise((resolve) => server.close(resolve));
    },
  };
  return site;
}
