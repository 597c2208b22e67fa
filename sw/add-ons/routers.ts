import { createAdaptedReads } from '../kernel/adapted-reads.js';
import { addOn } from '../kernel/add-on.js';
import type { Feature } from '../kernel/feature.js';
import { skipsOutbox } from '../kernel/router-tab.js';
import type { RouterAddOns } from '../kernel/routing/router.js';
import { keepPageAfterReceipt } from '../shell/after-receipt.js';
import { createRouterData, type ShellAddOns } from '../shell/router-data.js';

/** Carries out an adapter's `router`: its requests pass the cache by, and a shell answers them offline. */
export function routers(): Feature {
  const feature = addOn<RouterAddOns & ShellAddOns>('routers', {
    adaptedReads: createAdaptedReads,
    skipsOutbox,
    routerData: createRouterData,
  });
  return { ...feature, create: keepPageAfterReceipt };
}
