import type { RouterMessage } from '../../link/router-messages.js';
import { until } from '../../page/until.js';
import type { NuxtApp } from './nuxt-app.js';
import { loadPagesWhole } from './nuxt-moves.js';
import { keepDataAfterReceipts } from './nuxt-refresh.js';
import { doWithoutModule, helpReactRouter } from './react-router.js';

declare const window: Window & { useNuxtApp?(): NuxtApp; __reactRouterContext?: unknown };

async function helpNuxt(nuxt: NuxtApp, scriptUrl: string, hasShell: boolean): Promise<void> {
  if (nuxt.isHydrating) await new Promise<void>((resolve) => nuxt.hook('app:suspense:resolve', resolve));
  keepDataAfterReceipts(nuxt);
  if (hasShell) loadPagesWhole(nuxt, scriptUrl);
}

function onMessage({ data, ports: [port] }: MessageEvent<RouterMessage | undefined>): void {
  if (data?.holdfast === 'no-module') port?.postMessage(doWithoutModule(data.url));
}

/** Does, in the pages of Nuxt and React Router, what only a page can. Other pages are left as they are. */
export async function helpFramework(scriptUrl: string, hasShell: boolean): Promise<void> {
  navigator.serviceWorker.addEventListener('message', onMessage);
  // Both globals are set once the page's modules have run, and at the latest when it has loaded.
  const isKnown = (): boolean =>
    !!(window.__reactRouterContext || window.useNuxtApp) || document.readyState === 'complete';
  await Promise.race(
    ['DOMContentLoaded', 'readystatechange'].map((type) => until([document], type, isKnown)),
  );
  if (window.__reactRouterContext) helpReactRouter(hasShell);
  if (window.useNuxtApp) await helpNuxt(window.useNuxtApp(), scriptUrl, hasShell);
}
