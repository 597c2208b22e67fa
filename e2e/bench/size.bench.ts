import { brotliCompressSync } from 'node:zlib';
import { test } from '@playwright/test';
import { dropIn, gzipped, minified, pageEntry, plainWorker } from '../harness/sizes.js';

const WORKBOX_WORKER = `
  import { BackgroundSyncPlugin } from 'workbox-background-sync';
  import { ExpirationPlugin } from 'workbox-expiration';
  import { precacheAndRoute } from 'workbox-precaching';
  import { registerRoute } from 'workbox-routing';
  import { CacheFirst, NetworkFirst, NetworkOnly, StaleWhileRevalidate } from 'workbox-strategies';
  precacheAndRoute(self.__WB_MANIFEST);
  for (const Strategy of [CacheFirst, NetworkFirst, StaleWhileRevalidate]) {
    registerRoute('/', new Strategy({ plugins: [new ExpirationPlugin({ maxEntries: 9 })] }));
  }
  registerRoute('/', new NetworkOnly({ plugins: [new BackgroundSyncPlugin('queue')] }), 'POST');`;

const composedOf = (feature: string) =>
  minified(
    `import { composeWorker, ${feature} } from 'holdfast-sw/sw'; composeWorker({ features: [${feature}()] }).listen()`,
  );

test('sizes beside Workbox', () => {
  const files = {
    'drop-in': dropIn(),
    worker: plainWorker(),
    'worker with appShell': minified(
      "import { appShell, createWorker } from 'holdfast-sw/sw'; createWorker({ use: [appShell()] }).listen()",
    ),
    'kernel only': minified(
      "import { composeWorker } from 'holdfast-sw/sw'; composeWorker({ features: [] }).listen()",
    ),
    'cache only': composedOf('cache'),
    'outbox only': composedOf('outbox'),
    'limits only': composedOf('limits'),
    'cache and outbox': minified(
      "import { cache, composeWorker, outbox } from 'holdfast-sw/sw'; composeWorker({ features: [cache(), outbox()] }).listen()",
    ),
    'cache, outbox and rest': minified(
      "import { cache, composeWorker, outbox, rest } from 'holdfast-sw/sw'; composeWorker({ features: [cache(), outbox()], use: [rest()] }).listen()",
    ),
    'Workbox worker': minified(WORKBOX_WORKER),
    page: pageEntry(),
    'Workbox page': minified("export { Workbox } from 'workbox-window'"),
  };
  const rows = Object.entries(files).map(([name, code]) => [
    name,
    { gzip: gzipped(code), brotli: brotliCompressSync(code).length },
  ]);
  console.table(Object.fromEntries(rows));
});
