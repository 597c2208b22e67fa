import type { Page } from '@playwright/test';
import type { Endpoint as Channel } from 'comlink';
import { callOver, resultOf } from '../link/call-worker.js';
import { CALL } from '../link/protocol.js';

/** Runs in the page. Opens a channel to the worker, sends `message` over it, and gives the message that comes back. */
function exchangeWithWorker({ opening, message }: { opening: string; message: unknown }): Promise<unknown> {
  const { controller } = navigator.serviceWorker;
  if (!controller) throw new Error('No worker controls this page. Call waitUntilControlled first.');
  const { port1, port2 } = new MessageChannel();
  return new Promise((resolve, reject) => {
    port1.onmessage = ({ data }) => resolve(data);
    controller.postMessage(opening, [port2]);
    port1.postMessage(message);
    setTimeout(() => reject(new Error('The worker does not answer. Is it a Holdfast worker?')), 15_000);
  }).finally(() => port1.close());
}

/** A channel for one call from Node. Like a closed port, it drops whatever is sent after that call. */
function relayThrough(page: Page, onFailure: (error: unknown) => void): Channel {
  const incoming = new EventTarget();
  let isUsed = false;
  return {
    addEventListener: (type, listener) => incoming.addEventListener(type, listener),
    removeEventListener: (type, listener) => incoming.removeEventListener(type, listener),
    postMessage(message: unknown) {
      if (isUsed) return;
      isUsed = true;
      page
        .evaluate(exchangeWithWorker, { opening: CALL, message })
        .then((data) => incoming.dispatchEvent(new MessageEvent('message', { data })), onFailure);
    },
  };
}

/** Calls the worker that controls a page, so that the app under test need not expose its `hf`. */
export function callThroughPage<T>(page: Page, method: string): Promise<T> {
  return new Promise((resolve, reject) => {
    callOver(relayThrough(page, reject), { method, args: [] })
      .then(resultOf<T>)
      .then(resolve, reject);
  });
}
