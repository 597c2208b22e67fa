import { withoutFragment } from '../../core/url-parts.js';
import { isNoServer, isSiteDown } from '../../link/site-down.js';
import type { NuxtApp } from './nuxt-app.js';
import { wrapFetch } from './wrap-fetch.js';

/*
 * A Nuxt page fetches its data as any script would, so no worker can tell those requests from others. The page can:
 * they are the reads that start while its router is on the way to another address.
 */

/** A page that is still here after this long was held back, by `beforeunload` for one, and gets its answer after all. */
const LEAVE_WAIT_MS = 10_000;
const LEFT_AT_KEY = 'holdfast:nuxt-left-at';
const LEAST_BETWEEN_UNASKED_MS = 10_000;

/** A route's copy, given in place of a failure. It may be from before a deploy, while a kept page has its own data. */
const isFallback = ({ headers }: Response): boolean =>
  /holdfast; hit;.*detail=/.test(headers.get('Cache-Status') ?? '');

const isKept = (address: string): Promise<boolean> =>
  caches.match(withoutFragment(address)).then(Boolean, () => false);

/** A page that moves by itself as it opens could otherwise be loaded again for ever. */
function mayLeaveUnasked(): boolean {
  try {
    if (Date.now() - Number(sessionStorage.getItem(LEFT_AT_KEY)) < LEAST_BETWEEN_UNASKED_MS) return false;
    sessionStorage.setItem(LEFT_AT_KEY, `${Date.now()}`);
    return true;
  } catch {
    return false;
  }
}

/** Where a link's data finds no server, loads its address as a whole, which gives the kept page or the offline page. */
export function loadPagesWhole(nuxt: NuxtApp, scriptUrl: string): void {
  const { $router: router } = nuxt;
  /** The latest move. It is `open` until the new page has mounted. */
  let move: { address: string; open: boolean; leaving?: Promise<unknown> } | undefined;
  let hasPersonActed = false;

  for (const type of ['click', 'keydown', 'input', 'popstate'])
    addEventListener(type, () => (hasPersonActed = true), { capture: true, once: true });
  router?.beforeEach((to, from) => {
    if (withoutFragment(to.fullPath) === withoutFragment(from.fullPath)) return;
    move = { address: new URL(router.resolve(to.fullPath).href, location.href).href, open: true };
  });
  nuxt.hook('page:loading:end', () => {
    const ended = move;
    if (ended) setTimeout(() => (ended.open = false));
  });

  async function leave(address: string): Promise<void> {
    if (!hasPersonActed && !mayLeaveUnasked()) return;
    if (withoutFragment(address) === withoutFragment(location.href)) location.reload();
    else location.assign(address);
    // Meanwhile the old page stays in view, and not the new one's error.
    await new Promise((resolve) => setTimeout(resolve, LEAVE_WAIT_MS));
  }

  wrapFetch(({ url, isGet, answer }) => {
    const own = move;
    // Links prefetch payloads at any time, and a page that lacks its own fetches the data instead.
    if (!isGet || !own?.open || url.includes('/_payload.js')) return answer;

    async function needsWholePage(address: string): Promise<boolean> {
      const outcome: unknown = await answer.catch((error) => error);
      if (!(outcome instanceof Response)) return outcome instanceof TypeError && isSiteDown(scriptUrl);
      if (isFallback(outcome)) return !!nuxt.payload.serverRendered && isKept(address);
      return isNoServer(outcome) && (await isKept(address)) && isSiteDown(scriptUrl);
    }

    return needsWholePage(own.address).then(async (isNeeded) => {
      if (isNeeded && own === move) own.leaving ??= leave(own.address);
      await own.leaving;
      return answer;
    });
  });
}
