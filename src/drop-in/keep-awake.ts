import type { Holdfast } from '../page/holdfast.js';

/** Chromium stops a worker after 30 idle seconds. */
const EVERY_MS = 20_000;

/**
 * An open tab keeps the static routes that it loaded under. The tag's apply only while the worker is stopped, so once
 * an update has changed the configuration, such a tab keeps the worker running. Otherwise a route that the update
 * added would be skipped there. The next load ends this.
 */
export function keepAwakeAfterNewRoutes(hf: Holdfast): void {
  const { serviceWorker } = navigator;
  // The worker's URL holds the configuration.
  const loadedUnder = serviceWorker.controller?.scriptURL;

  function wake(): void {
    if (serviceWorker.controller?.scriptURL !== loadedUnder) hf.user.current().catch(() => {});
  }

  serviceWorker.addEventListener('controllerchange', () => setInterval(wake, EVERY_MS), { once: true });
  // The timers of a hidden tab are slowed too much for that.
  addEventListener('visibilitychange', wake);
}
