import { randomBytes } from 'node:crypto';
import { bundle, dropInPage, type Site } from '../harness/index.js';
import type { Browser, Session } from './cache-browser.js';

const ROUTES = "routes: [{ match: '/api/', cache: 'cache-first', outbox: true }]";

const WORKERS = {
  holdfast: `
    import { createWorker } from 'holdfast-sw/sw';
    createWorker({ routes: [{ match: '/api/', cache: 'cache-first' }] }).listen();`,
  composed: `
    import { cache, composeWorker } from 'holdfast-sw/sw';
    composeWorker({ features: [cache()], routes: [{ match: '/api/', cache: 'cache-first' }] }).listen();`,
  'no adapters': `
    import { cache, composeWorker, limits, outbox } from 'holdfast-sw/sw';
    composeWorker({ features: [cache(), outbox(), limits()], ${ROUTES} }).listen();`,
  'default adapters': `
    import { createWorker } from 'holdfast-sw/sw';
    createWorker({ ${ROUTES} }).listen();`,
  rest: `
    import { createWorker, rest } from 'holdfast-sw/sw';
    createWorker({ ${ROUTES}, use: [rest()] }).listen();`,
  workbox: `
    import { clientsClaim } from 'workbox-core';
    import { ExpirationPlugin } from 'workbox-expiration';
    import { registerRoute } from 'workbox-routing';
    import { CacheFirst } from 'workbox-strategies';
    clientsClaim();
    const plugins = [new ExpirationPlugin({ maxEntries: 20000, maxAgeSeconds: 86400 })];
    registerRoute(({ url }) => url.pathname.startsWith('/api/'), new CacheFirst({ cacheName: 'api', plugins }));`,
  floor: `
    const blobs = {};
    onactivate = () => clients.claim();
    onfetch = (event) => {
      const kilobytes = event.request.url.split('/')[4];
      event.respondWith(new Response((blobs[kilobytes] ??= new Blob([new Uint8Array(kilobytes * 1024)]))));
    };`,
};

export type Name = keyof typeof WORKERS | 'tag' | 'no worker';

export interface Contender {
  browser: Browser;
  site: Site;
  page: Session;
}

/** A tab on an origin of its own, whose worker answers `/api/<kilobytes>/<anything>` and leaves `/other/` alone. */
export async function enter(browser: Browser, site: Site, name: Name): Promise<Contender> {
  const bodies = { 4: randomBytes(4 * 1024), 256: randomBytes(256 * 1024) };
  site.keepAlive = true;
  site.app.get('/:area/:kilobytes/:id', (request, response) =>
    response.send(bodies[request.params.kilobytes]),
  );
  if (name in WORKERS) site.serve('/sw.js', bundle(WORKERS[name], { minify: true }));
  site.serve(
    '/',
    name === 'tag'
      ? dropInPage({ shell: '', cache: '/api/', outbox: '/api/' })
      : '<link rel="icon" href="data:,">',
  );
  const { targetId } = await browser.send('Target.createTarget', { url: 'about:blank', newWindow: true });
  const page = await browser.attach(targetId);
  await page.send('Page.navigate', { url: site.url });
  await page.evaluate(async (name) => {
    if (name === 'no worker') return;
    if (name !== 'tag') navigator.serviceWorker.register('/sw.js');
    while (!navigator.serviceWorker.controller) await new Promise((resolve) => setTimeout(resolve, 20));
  }, name);
  return { browser, site, page };
}

export async function stopWorkers({ page }: Contender) {
  await page.send('ServiceWorker.enable');
  await page.send('ServiceWorker.stopAllWorkers');
  await page.send('ServiceWorker.disable');
}

export function urls(kilobytes: number, group: string, length: number): string[] {
  return Array.from({ length }, (_, index) => `/api/${kilobytes}/${group}-${index}`);
}

/** Reads each URL to its last byte, `lanes` at a time. Returns the milliseconds for one read. */
export function read(page: Session, urls: string[], lanes = 1): Promise<number> {
  return page.evaluate(
    async (urls, lanes) => {
      const queue = urls.values();
      const lane = async () => {
        for (const url of queue) {
          const { byteLength } = await (await fetch(url)).arrayBuffer();
          if (byteLength !== Number(url.split('/')[2]) * 1024)
            throw new Error(`${url} gave ${byteLength} bytes`);
        }
      };
      const start = performance.now();
      await Promise.all(Array.from({ length: lanes }, lane));
      return (performance.now() - start) / urls.length;
    },
    urls,
    lanes,
  );
}

/** The bytes that a site's worker holds after a collection. Blobs live outside its heap, so they are counted. */
export async function workerMemory({ browser, site }: Contender) {
  const { targetInfos } = await browser.send('Target.getTargets');
  const { send, detach } = await browser.attach(
    targetInfos.find(({ url }) => url === `${site.url}/sw.js`).targetId,
  );
  await send('HeapProfiler.collectGarbage');
  const prototype = await send('Runtime.evaluate', { expression: 'Blob.prototype' });
  const { objects } = await send('Runtime.queryObjects', { prototypeObjectId: prototype.result.objectId });
  const functionDeclaration = 'function () { return this.reduce((sum, blob) => sum + blob.size, 0) }';
  const blobs = await send('Runtime.callFunctionOn', { objectId: objects.objectId, functionDeclaration });
  const { usedSize, backingStorageSize } = await send('Runtime.getHeapUsage');
  await detach();
  return { heap: usedSize, bodies: backingStorageSize + blobs.result.value };
}
