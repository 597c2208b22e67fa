import { cacheNames } from 'workbox-core/cacheNames.js';
import { clientsClaim } from 'workbox-core/clientsClaim.js';
import type { RouteHandlerCallback } from 'workbox-core/types.js';
import { fields, flag, optional } from '../src/core/config/check.js';
import { checkWorkerOptions, type WorkerOptions } from '../src/core/config/worker-options.js';
import { HoldfastError, toReport } from '../src/core/errors.js';
import { createBus } from '../src/link/bus.js';
import { ACTIVATE, CALL, CLAIM, WAKE } from '../src/link/protocol.js';
import { forms } from './adapters/forms.js';
import { answerCall } from './control/answer-call.js';
import { createLayer } from './layer.js';

declare const self: ServiceWorkerGlobalScope;

export interface HoldfastWorker {
  /** Adds the event listeners. Call it as the script runs, not later. With `fetch: false`, route to `handle`. */
  listen(options?: { fetch?: boolean }): void;
  /** A handler for a Workbox or Serwist router. A request that no route matches goes to the network. */
  handle: RouteHandlerCallback;
}

/**
 * Makes the service worker's request layer. A wrong option throws here, and `register` rejects with its message.
 *
 * @example
 * createWorker({ routes: [{ match: '/api/', cache: 'network-first', outbox: true }] }).listen();
 */
export function createWorker(options: WorkerOptions = {}): HoldfastWorker {
  if (!('ServiceWorkerGlobalScope' in globalThis)) {
    throw new HoldfastError(
      'unsupported',
      'createWorker runs only in a service worker.',
      'In a page, call register.',
    );
  }
  // Workbox names an app's storage after its scope, and so does every database, channel and lock of ours.
  const scope = cacheNames.suffix;
  const bus = createBus(scope);

  /** Of a worker that throws or fails to install, the browser tells the page only that it failed. */
  function fail(error: unknown): never {
    bus.emit('install-error', toReport(error));
    throw error;
  }

  function telling<T>(check: () => T): T {
    try {
      return check();
    } catch (error) {
      return fail(error);
    }
  }

  const layer = telling(() => createLayer(checkWorkerOptions(options, 'options'), [forms], scope, bus));

  function onFetch(event: FetchEvent): void {
    const response = layer.respond(event.request, event);
    if (response) event.respondWith(response);
  }

  function onMessage(event: ExtendableMessageEvent): void {
    const [port] = event.ports;
    if (event.data === ACTIVATE) event.waitUntil(self.skipWaiting());
    if (event.data === CLAIM) event.waitUntil(self.clients.claim());
    if (event.data === CALL && port) {
      layer.wake(event)(answerCall(port, layer.controlFor((event.source as Client | null)?.id ?? '')));
    }
    if (event.data === WAKE && port) {
      const waitUntil = layer.wake(event);
      const waking = layer.controlFor('').outbox.wake('timer');
      waitUntil(waking.then(({ inMs }) => port.postMessage(inMs)));
    }
  }

  function onSync(event: ExtendableEvent & { tag: string; lastChance?: boolean }): void {
    layer.wake(event);
    event.waitUntil(layer.everyPart((part) => part.sync?.(event.tag, !!event.lastChance)));
  }

  return {
    listen(listenOptions = {}) {
      const listening = telling(() => fields(listenOptions, 'listen', { fetch: optional(flag, true) }));
      clientsClaim();
      self.addEventListener('install', (event) =>
        event.waitUntil(layer.shell?.install?.().catch(fail) ?? Promise.resolve()),
      );
      self.addEventListener('activate', (event) =>
        event.waitUntil(layer.shell?.activate?.() ?? Promise.resolve()),
      );
      self.addEventListener('fetch', layer.notice);
      self.addEventListener('fetch', (event) => {
        // Another router would not know the pages that the worker makes itself.
        if (listening.fetch || layer.isOwnPage(event.request)) onFetch(event);
      });
      self.addEventListener('message', onMessage);
      self.addEventListener('sync', onSync as EventListener);
    },
    async handle({ request, event }) {
      // A router that listened first and has responded keeps the event from our listener.
      if (event instanceof FetchEvent) layer.notice(event);
      return layer.respond(request, event) ?? fetch(request);
    },
  };
}
