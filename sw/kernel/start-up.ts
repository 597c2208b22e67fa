import type { EveryPart } from './feature.js';
import type { Basics } from './runtime.js';

/** About as long as a cache hit takes in a worker that has just started. */
const HEAD_START_MS = 50;

/**
 * A page is usually waiting for the read that started the worker, so that read goes first. The hook `prepare` opens
 * what it needs while the event is still on its way. The hook and the event `start` are put off until it has passed.
 *
 * Returns the function to call on each event.
 */
export function createStartUp({ bus, waitUntil }: Basics, everyPart: EveryPart): (isRead: boolean) => void {
  // A worker that is installing or waiting must leave storage to the active one. Firefox does not say which it is.
  const { serviceWorker } = self as { serviceWorker?: ServiceWorker };
  if (serviceWorker?.state === 'activated') everyPart((part) => part.prepare?.()).catch(() => {});

  let woken = false;
  let starting: Promise<unknown> | undefined;
  function startOnce(): Promise<unknown> | undefined {
    if (starting) return undefined;
    bus.emit('start', undefined);
    starting = everyPart((part) => part.start?.());
    return starting;
  }

  return (isRead) => {
    if (!woken && isRead)
      waitUntil(new Promise((resolve) => setTimeout(resolve, HEAD_START_MS)).then(startOnce));
    woken = true;
    const work = !isRead && startOnce();
    if (work) waitUntil(work);
  };
}
