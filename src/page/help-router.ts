import { withoutFragment, withoutQuery } from '../core/url-parts.js';
import type { Act, RouterMessage, TabPlace } from '../link/router-messages.js';
import { hasRouter } from './has-router.js';

const LOOK_EVERY_MS = 30;
/** A router may remember a failure from the time that the pointer reached a link until the click. */
const REMEMBER_MS = 30_000;

let wentBackAt = 0;

/** What only the tag finds out. */
export const seenByTag: { latestAct?(): Act } = {};

const pathOf = (url: string): string => withoutQuery(url).replace(/\/$/, '');

/**
 * A router that lacks a page's data or code moves to it all the same, and shows an error. Loaded as a whole, that
 * address gives the kept page or the offline page. It takes a move, so a page never reloads in a loop.
 */
function reloadOnMove(from: string | undefined, isLacking: (address: string) => boolean): void {
  const timer = setInterval(() => {
    const address = withoutFragment(location.href);
    if (address === from || !isLacking(address)) return;
    clearInterval(timer);
    location.reload();
  }, LOOK_EVERY_MS);
  setTimeout(() => clearInterval(timer), REMEMBER_MS);
}

function onMessage({ data, ports: [port] }: MessageEvent<RouterMessage | undefined>): void {
  const address = withoutFragment(location.href);
  if (data?.holdfast === 'where')
    port?.postMessage({
      address,
      wentBackAt,
      latestAct: seenByTag.latestAct?.(),
      hasRouter: hasRouter(),
    } satisfies TabPlace);
  if (data?.holdfast === 'no-code' && hasRouter())
    reloadOnMove(address, (to) => pathOf(to) !== pathOf(address));
  if (data?.holdfast !== 'no-data') return;
  const { from, page } = data;
  reloadOnMove(from, (to) => !page || pathOf(to) === pathOf(page));
}

function onBack(): void {
  wentBackAt = Date.now();
}

/** The page's part in getting a framework's router through a failure. sw/shell/router-data.ts has the worker's. */
export function helpRouter(): void {
  addEventListener('popstate', onBack);
  navigator.serviceWorker.addEventListener('message', onMessage);
}
