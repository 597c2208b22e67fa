import { storeNoStoreForUser } from '../../sw/cache/users-no-store.js';
import { createWorker } from '../../sw/create-worker.js';
import { keepLoaded } from '../../sw/shell/keep-loaded.js';
import { ADAPTERS, createAdapters } from './adapters.js';
import { CONFIG_PARAMETER, type TagConfig } from './attributes.js';
import { forDevelopment, isDevWorker } from './dev-worker.js';

declare const self: ServiceWorkerGlobalScope;

/** `Holdfast` in a worker. If a tag registered this very file, it is the whole worker. */
export function inWorker(): { createWorker: typeof createWorker } {
  const config = new URL(location.href).searchParams.get(CONFIG_PARAMETER);
  if (config) {
    const {
      shell,
      adapters,
      noStoreFrom = Infinity,
      development,
      ...options
    }: TagConfig = JSON.parse(config);
    for (const route of options.routes?.slice(noStoreFrom) ?? []) route.use = [storeNoStoreForUser];
    if (development) options.routes = options.routes?.map(forDevelopment);
    // In development a changed tag counts at once, and so does a production build on the same port.
    self.addEventListener('install', () => {
      if (development || isDevWorker(self.registration.active)) self.skipWaiting();
    });
    const use = [...createAdapters(adapters), ...(shell ? [keepLoaded(shell)] : [])];
    createWorker({ ...options, use }).listen({ staticRoutes: 'when-stopped' });
    // The shell of an earlier version may have turned preload on, and the setting outlives it.
    if (!shell)
      self.addEventListener('activate', (event) =>
        event.waitUntil(self.registration.navigationPreload?.disable()),
      );
  }
  return { createWorker, ...ADAPTERS };
}
