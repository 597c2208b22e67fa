import { withoutFragment, withoutQuery } from '../core/url-parts.js';
import type { RouterMessage } from '../link/router-messages.js';
import { hasRouter } from '../page/has-router.js';

/** No event tells every browser of a `pushState`. An address counts once two looks in a row have found it. */
export const LOOK_EVERY_MS = 250;
/** After a write, the router first fetches what it needs, such as a message that is shown only once. */
const AFTER_WRITE_MS = 1000;
const LEAST_BETWEEN_WRITES_MS = 10_000;

/** Calls `onMove` when a client-side router has gone to another address, and stayed there. */
export function watchAddress(from: string, onMove: (address: string) => void): void {
  let [settled, lastSeen] = [from, from];
  function look(needsSecondLook: boolean): void {
    const address = withoutFragment(location.href);
    if ((address === lastSeen || !needsSecondLook) && address !== settled) {
      settled = address;
      onMove(address);
    }
    lastSeen = address;
  }
  // A framework's router changes the path only for a page that it shows, however briefly.
  const isNewPage = (): boolean => withoutQuery(location.href) !== withoutQuery(settled) && hasRouter();
  setInterval(() => look(!isNewPage()), LOOK_EVERY_MS);
  const { navigation } = window as { navigation?: EventTarget };
  navigation?.addEventListener?.('currententrychange', () => isNewPage() && look(false));
}

/** Calls `onWritten` once for a run of writes that the server has taken from a framework's page. */
export function watchWrites(onWritten: () => void): void {
  let timer: ReturnType<typeof setTimeout> | undefined;
  let notBefore = 0;
  navigator.serviceWorker.addEventListener('message', ({ data }: MessageEvent<RouterMessage | undefined>) => {
    if (data?.holdfast !== 'written' || !hasRouter()) return;
    clearTimeout(timer);
    timer = setTimeout(
      () => {
        notBefore = performance.now() + LEAST_BETWEEN_WRITES_MS;
        onWritten();
      },
      Math.max(AFTER_WRITE_MS, notBefore - performance.now()),
    );
  });
}
