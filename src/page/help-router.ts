import type { RouterMessage, TabPlace } from '../link/router-messages.js';
import { hasRouter } from './has-router.js';
import { withoutQuery } from './locate.js';

const LOOK_EVERY_MS = 30;
/** A router may remember a failure from the time that the pointer reached a link until the click. */
const REMEMBER_MS = 30_000;

const ACTS = ['click', 'submit', 'input', 'keydown', 'pointerup', 'drop'];
const ACT_LASTS_MS = 5000;
const LOGOUT = /^\s*(log|sign) ?(out|off)\s*$/i;

let wentBackAt = 0;
/** The latest thing that the person did, while it is recent. */
let act: { path: string } | undefined;

const withoutFragment = (url: string): string => url.replace(/#.*/, '');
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
    port?.postMessage({ address, wentBackAt, hasActed: act?.path === location.pathname } satisfies TabPlace);
  if (data?.holdfast === 'no-code' && hasRouter())
    reloadOnMove(address, (to) => pathOf(to) !== pathOf(address));
  if (data?.holdfast !== 'no-data') return;
  const { from, page } = data;
  reloadOnMove(from, (to) => !page || pathOf(to) === pathOf(page));
}

function onBack(): void {
  wentBackAt = Date.now();
}

function onAct({ target, submitter }: Partial<SubmitEvent>): void {
  const button = (submitter ?? (target as Element)).closest?.('button');
  // Sent later, a logout would end a session behind the person's back.
  const latest = LOGOUT.test(button?.textContent ?? '') ? undefined : { path: location.pathname };
  act = latest;
  function forget(): void {
    if (act === latest) act = undefined;
  }
  // The time runs only once the app's own listeners have finished, which `confirm()` may hold up for long.
  setTimeout(() => setTimeout(forget, ACT_LASTS_MS));
}

/** The page's part in getting a framework's router through a failure. sw/shell/router-data.ts has the worker's. */
export function helpRouter(): void {
  addEventListener('popstate', onBack);
  for (const type of ACTS) addEventListener(type, onAct, { capture: true, passive: true });
  navigator.serviceWorker.addEventListener('message', onMessage);
}
