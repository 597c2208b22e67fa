import { RECEIPT_PATH } from '../../src/link/names.js';
import { PAGE_HEADER } from '../../src/link/protocol.js';
import { engine } from '../kernel/engine.js';
import type { Runtime } from '../kernel/runtime.js';
import type { Respond } from './shell.js';

declare const self: ServiceWorkerGlobalScope;

export interface Preload {
  /** Turns it on or off, as it should be now. The setting outlives a version of the worker. */
  settle(): Promise<void>;
  /** Answers a form that a route covers. */
  postForm: Respond;
}

/**
 * With navigation preload the browser sends every navigation to the server, even one to the receipt page, which exists
 * only in the worker. So preload is off from a form's receipt until no tab shows that page.
 */
export function createPreload(isAskedFor: boolean, { scope, match }: Runtime): Preload {
  // With it, WebKit often asks the server for a page twice.
  const isWanted = isAskedFor && engine() !== 'webkit';
  const { navigationPreload } = self.registration;
  const receiptUrl = `${new URL(RECEIPT_PATH, scope)}?`;

  return {
    async settle() {
      const tabs = isWanted ? await self.clients.matchAll() : [];
      const enabled = isWanted && !tabs.some(({ url }) => url.startsWith(receiptUrl));
      if (navigationPreload && (await navigationPreload.getState()).enabled !== enabled)
        await navigationPreload[enabled ? 'enable' : 'disable']();
    },
    postForm(request, _clientId, rest) {
      if (!isWanted || !match(request)) return undefined;
      return rest().then(async (response) => {
        if (response.headers.get(PAGE_HEADER) === 'receipt')
          await navigationPreload?.disable().catch(() => {});
        return response;
      });
    },
  };
}
