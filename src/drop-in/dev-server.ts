import type { Holdfast } from '../page/holdfast.js';
import { trusted } from '../page/script-url.js';
import { until } from '../page/until.js';
import { devUrl, isDevWorker } from './dev-worker.js';
import { steadyUrl } from './steady-url.js';

const DEV_SCRIPT = /\/@vite\/client($|\?)|\/_next\/static\/(development\/|.*(hmr-client|next-devtools))/;
const DEV_GLOBAL = /^(__sveltekit_dev|__vite_plugin_react_preamble_installed__)$/;
const LOOPBACK = /(^|\.)localhost$|^127\.|^\[::1\]$/;

/** Looks only at what the page runs, never at its text, which may well be about Vite. */
function showsDevServer(): boolean {
  const resources = performance.getEntriesByType('resource') as PerformanceResourceTiming[];
  const imported = resources.filter(({ initiatorType }) => initiatorType === 'script');
  const scripts = [...Array.from(document.scripts, ({ src }) => src), ...imported.map(({ name }) => name)];
  // Some production builds have webpack's hot reloading in them by mistake.
  const isWebpacks = (name: string) =>
    name.startsWith('webpackHotUpdate') && LOOPBACK.test(location.hostname);
  return (
    scripts.some((url) => DEV_SCRIPT.test(url)) ||
    Object.keys(window).some((name) => DEV_GLOBAL.test(name) || isWebpacks(name))
  );
}

async function showsDevServerOnceLoaded(): Promise<boolean> {
  await until([window], 'load', () => document.readyState === 'complete' || showsDevServer());
  return showsDevServer();
}

/** The tag's worker, or the one for development. Only a page that the second controls waits to find out which. */
export async function workerForServer(worker: string): Promise<string> {
  const wasDev = isDevWorker(navigator.serviceWorker.controller);
  return steadyUrl((wasDev ? await showsDevServerOnceLoaded() : showsDevServer()) ? devUrl(worker) : worker);
}

/** Changes to the worker for development, if a dev server shows itself only after the tag has run. */
export async function followDevServer(hf: Holdfast, worker: string): Promise<void> {
  if (!(await showsDevServerOnceLoaded())) return;
  console.info('Holdfast keeps no pages or files under a dev server. Try offline use on a production build.');
  const registration = await navigator.serviceWorker.getRegistration();
  if (!registration || isDevWorker(registration.active)) return;
  const url = trusted(await steadyUrl(devUrl(worker)));
  await navigator.serviceWorker.register(url, { scope: registration.scope });
  await hf.update.apply();
}
