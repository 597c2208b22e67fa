import type { RouterMessage } from '../../link/router-messages.js';
import type { Holdfast } from '../../page/holdfast.js';

/** A revalidation has failed within this time after its receipt. */
const FOLLOWS_MS = 3000;
/** A router that fails on its way to another page has moved there within this time. */
const MOVES_MS = 500;

const isSvelteKit = (): boolean => Object.keys(window).some((name) => name.startsWith('__sveltekit'));

/**
 * After a queued action, SvelteKit runs the page's `load` functions again. One that fetches in the browser then fails,
 * and an error takes the page's place. The kept page holds what that `load` fetched, so this opens it. It takes a
 * write, so a page never reloads in a loop.
 */
export function reopenAfterFailedLoads(hf: Holdfast): void {
  let queuedAt = 0;
  hf.on('write-queued', () => {
    queuedAt = Date.now();
  });
  // What fails after a click is that link's page.
  addEventListener(
    'click',
    () => {
      queuedAt = 0;
    },
    { capture: true, passive: true },
  );
  navigator.serviceWorker.addEventListener('message', ({ data }: MessageEvent<RouterMessage | undefined>) => {
    // The one request without a page is for the build's version, which the router checks before it shows an error.
    const hasFailed = data?.holdfast === 'no-data' && !data.page;
    if (!hasFailed || Date.now() - queuedAt > FOLLOWS_MS || !isSvelteKit()) return;
    const address = location.href;
    setTimeout(() => location.href === address && location.reload(), MOVES_MS);
  });
}
