import { cacheNames } from 'workbox-core/cacheNames.js';
import { clientsClaim } from 'workbox-core/clientsClaim.js';
import type { RouteHandlerCallback } from 'workbox-core/types.js';
import { demand, fields, flag, optional } from '../../src/core/config/check.js';
import { HoldfastError, toReport } from '../../src/core/errors.js';
import type { Extension } from '../../src/core/extension.js';
import { createBus } from '../../src/link/bus.js';
import { ACTIVATE, CALL, CLAIM, WAKE } from '../../src/link/protocol.js';
import { answerCall } from './control/answer-call.js';
import { allFeatures, checkFeatures } from './feature-list.js';
import { createKernel } from './kernel.js';
import { carryLateAnswers } from './late-answers.js';
import { checkOptions } from './options.js';
import { clearWorkboxCaches, replacePredecessor } from './predecessor.js';
import { addStaticRoutes } from './routing/static-routes.js';

declare const self: ServiceWorkerGlobalScope;

export interface ListenOptions {
  /** With `false`, another router has the fetch events and passes requests to `handle`. Default: true. */
  fetch?: boolean;
  /**
   * Lets requests that no route can match skip the worker, so no other fetch listener sees them. With `when-stopped`,
   * they skip it only where they would wait for it to start. Default: false.
   */
  staticRoutes?: boolean | 'when-stopped';
}

export interface HoldfastWorker {
  /** Adds the event listeners. Call it as the script runs, not later. */
  listen(options?: ListenOptions): void;
  /** A handler for a Workbox or Serwist router. A request that no route matches goes to the network. */
  handle: RouteHandlerCallback;
}

function checkStaticRoutes(value: unknown, path: string): ListenOptions['staticRoutes'] {
  return demand(
    value,
    path,
    typeof value === 'boolean' || value === 'when-stopped',
    'true, false or "when-stopped"',
  );
}

/** Checks the options, builds the kernel, and connects it to the browser's events. */
export function startWorker(
  givenFeatures: unknown,
  options: unknown,
  builtIn: Extension[] = [],
): HoldfastWorker {
  if (!('ServiceWorkerGlobalScope' in globalThis)) {
    throw new HoldfastError(
      'unsupported',
      'createWorker and composeWorker run only in a service worker.',
      'In a page, call register.',
    );
  }
  // Workbox names an app's storage after its scope, and so does every database, channel and lock of ours.
  const scope = cacheNames.suffix;
  const bus = createBus(scope);
  const report = (error: unknown): void => bus.emit('error', toReport(error));

  /** Of a worker that throws or fails to install, the browser tells the page only that it failed. */
  function failAloud(error: unknown): never {
    bus.emit('install-error', toReport(error));
    throw error;
  }

  function checkAloud<T>(check: () => T): T {
    try {
      return check();
    } catch (error) {
      return failAloud(error);
    }
  }

  const named = checkAloud(() => checkFeatures(givenFeatures, 'options.features'));
  const config = checkAloud(() => checkOptions(options, 'options', named, builtIn));
  const features = checkAloud(() => allFeatures(named, config));
  const kernel = checkAloud(() => createKernel(config, features, scope, bus));
  const { everyPart } = kernel;

  async function answerTimer(port: MessagePort): Promise<void> {
    const inMs = Math.min(...(await everyPart((part) => part.tick?.())).map((ms) => ms ?? Infinity));
    port.postMessage(inMs < Infinity ? inMs : undefined);
  }

  function onMessage(event: ExtendableMessageEvent): void {
    const [port] = event.ports;
    // The second is what workbox-window sends, and so the update prompt of vite-plugin-pwa.
    if (event.data === ACTIVATE || event.data?.type === 'SKIP_WAITING') event.waitUntil(self.skipWaiting());
    if (event.data === CLAIM) event.waitUntil(self.clients.claim());
    if (event.data === WAKE && port) kernel.begin(event)(answerTimer(port));
    if (event.data === CALL && port) {
      const waitUntil = kernel.begin(event);
      waitUntil(answerCall(port, kernel.controlFor((event.source as Client | null)?.id ?? ''), features));
    }
  }

  function onSync(event: ExtendableEvent & { tag: string; lastChance?: boolean }): void {
    kernel.begin(event);
    event.waitUntil(everyPart((part) => part.sync?.(event.tag, !!event.lastChance)));
  }

  return {
    listen(listenOptions = {}) {
      const shape = { fetch: optional(flag, true), staticRoutes: optional(checkStaticRoutes, false) };
      const listening = checkAloud(() => fields(listenOptions, 'listen', shape));
      const respond = listening.fetch ? carryLateAnswers(kernel.respond) : kernel.respondWithOwnPage;
      clientsClaim();
      self.addEventListener('install', (event) => {
        if (listening.staticRoutes)
          event.waitUntil(addStaticRoutes(event, config.routes, kernel.parts, scope, listening.staticRoutes));
        const installing = everyPart((part) => part.install?.()).catch(failAloud);
        event.waitUntil(installing);
        // Where another router has the fetch events, its own rules say when a version takes over.
        if (listening.fetch)
          event.waitUntil(installing.then(() => replacePredecessor(scope, config, everyPart).catch(report)));
      });
      self.addEventListener('activate', (event) =>
        event.waitUntil(clearWorkboxCaches(scope, config).catch(report)),
      );
      self.addEventListener('activate', (event) => event.waitUntil(everyPart((part) => part.activate?.())));
      self.addEventListener('fetch', kernel.notice);
      self.addEventListener('fetch', (event) => {
        const response = respond(event);
        if (response) event.respondWith(response);
      });
      self.addEventListener('message', onMessage);
      for (const type of ['sync', 'periodicsync']) self.addEventListener(type, onSync as EventListener);
    },
    async handle({ request, event }) {
      // A router that listened first and has responded keeps the event from our listener.
      if (event instanceof FetchEvent) kernel.notice(event);
      return kernel.respond(request, event) ?? fetch(request);
    },
  };
}
