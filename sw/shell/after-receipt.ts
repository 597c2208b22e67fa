import { routerReadOf } from '../kernel/adapted-reads.js';
import { reporting } from '../kernel/adapters.js';
import type { Part } from '../kernel/feature.js';
import { addressShown } from '../kernel/router-tab.js';
import type { Runtime } from '../kernel/runtime.js';
import { pageIdentity } from './rules/addresses.js';

/** A router renews its page's data within this time after an action. */
const FOLLOWS_MS = 5000;

/**
 * A router takes a receipt for a success, and asks for its page's data again. Where no shell answers that, the failure
 * would take the page down. Only just after a write was queued does this look at requests at all.
 */
export function keepPageAfterReceipt(runtime: Runtime): Part {
  const { bus, config, now } = runtime;
  let queuedAt = -Infinity;
  bus.on('write-queued', () => {
    queuedAt = now();
  });

  return {
    standBy(request, clientId, rest, isTaken) {
      const madeAt = now();
      if (isTaken || madeAt - queuedAt > FOLLOWS_MS) return undefined;
      const { page, offline, isPrefetch, unsure } =
        routerReadOf(runtime, config.fallbackRoute, request) ?? {};
      if (!page || !offline || isPrefetch || unsure) return undefined;
      return rest().catch(async (error) => {
        const from = error instanceof TypeError && (await addressShown(request, clientId, madeAt));
        const isShown = !!from && pageIdentity(from) === pageIdentity(page);
        const standIn = isShown && reporting(runtime, () => offline({ isShown, html: undefined }));
        if (standIn instanceof Response) return standIn;
        throw error;
      });
    },
  };
}
