import type { Page } from '@playwright/test';
import { bundle, html, type Site } from '../harness/index.js';

export interface Peer {
  name: string;
  install(site: Site, lanes: number): void;
  /** Starts a replay, and resolves when it has gone as far as it can. */
  replay(page: Page): Promise<unknown>;
}

export const holdfast: Peer = {
  name: 'Holdfast',
  install: (site, lanes) =>
    site.worker({
      routes: Array.from({ length: lanes }, (_, lane) => ({
        match: `/api/${lane}/`,
        outbox: { lane: `${lane}` },
      })),
    }),
  replay: (page) => page.evaluate(() => hf.outbox.flush()),
};

/** What BackgroundSyncPlugin does, with the replay started by a message, as Chromium delays a repeated sync by minutes. */
const WORKBOX_WORKER = `
import { Queue } from 'workbox-background-sync';
import { clientsClaim } from 'workbox-core';
import { registerRoute } from 'workbox-routing';
import { NetworkOnly } from 'workbox-strategies';

clientsClaim();
const queue = new Queue('writes', { onSync() {} });
const plugins = [{ fetchDidFail: ({ request }) => queue.pushRequest({ request }) }];
registerRoute(/\\/api\\//, new NetworkOnly({ plugins }), 'POST');
self.addEventListener('message', (event) => {
  event.waitUntil(queue.replayRequests().catch(() => {}).then(() => event.ports[0].postMessage(0)));
});`;

const WORKBOX_READY = `new Promise((resolve) => {
  navigator.serviceWorker.oncontrollerchange = resolve;
  navigator.serviceWorker.register('/sw.js');
})`;

export const workbox: Peer = {
  name: 'Workbox',
  install(site) {
    site.serve('/sw.js', bundle(WORKBOX_WORKER));
    site.serve('/', html('', WORKBOX_READY));
  },
  replay: (page) =>
    page.evaluate(
      () =>
        new Promise((resolve) => {
          const { port1, port2 } = new MessageChannel();
          port1.onmessage = () => resolve(0);
          navigator.serviceWorker.controller.postMessage('replay', [port2]);
        }),
    ),
};
