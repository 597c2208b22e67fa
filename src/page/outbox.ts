import type { OutboxApi, Wakeup, WriteInfo } from '../link/api/outbox.js';
import type { Bus } from '../link/bus.js';
import { type Call, remote } from './call.js';
import { refresher } from './refresher.js';

const CHANGES = ['queued', 'waiting', 'progress', 'paused', 'failed', 'delivered', 'discarded'] as const;
const SOON_MS = 1000;
const SELDOM_MS = 15_000;

/** Calls `listener` whenever the list of writes may have changed. Returns the function that stops it. */
export function onOutboxChange(bus: Bus, listener: (write?: Partial<WriteInfo>) => void): () => void {
  const stops = [...CHANGES.map((change) => bus.on(`write-${change}`, listener)), bus.on('user', listener)];
  // A page hears nothing while it is in the back/forward cache.
  const catchUp = (event: PageTransitionEvent): unknown => event.persisted && listener();
  addEventListener('pageshow', catchUp);
  return () => {
    removeEventListener('pageshow', catchUp);
    for (const stop of stops) stop();
  };
}

/** The page's side of the outbox: `hf.outbox`, and the triggers that need a page. Called once connected. */
export function connectOutbox(call: Call, bus: Bus): OutboxApi {
  const api = remote<OutboxApi>(call, 'outbox', [
    'list',
    'flush',
    'retry',
    'discard',
    'body',
    'conflict',
    'keepMine',
    'result',
    'export',
  ]);
  let timer: ReturnType<typeof setTimeout> | undefined;
  let dueAt = Infinity;
  let askedToPersist = false;
  let failedWakes = 0;
  /** The version of the worker that has said that it was composed without an outbox. */
  let withoutOutbox: ServiceWorker | null | undefined;

  // The timer is the page's, because the worker's own would end whenever the browser stops it.
  function wakeIn(askedMs: number): void {
    const ms = Math.min(askedMs, SELDOM_MS);
    if (performance.now() + ms >= dueAt) return;
    dueAt = performance.now() + ms;
    clearTimeout(timer);
    timer = setTimeout(() => {
      dueAt = Infinity;
      wake('timer');
    }, ms);
  }

  function wake(trigger: 'timer' | 'signal'): void {
    const { controller } = navigator.serviceWorker;
    if (controller === withoutOutbox) return;
    // The worker may be stopped in the middle of this very call, which then takes long to fail.
    const watchdog = setTimeout(wakeIn, 2 * SOON_MS, 0);
    call<Wakeup>('outbox.wake', trigger)
      .then(({ inMs, persist }) => {
        failedWakes = 0;
        if (inMs === undefined) return;
        // A browser that knows it is offline will say when that ends.
        wakeIn(navigator.onLine ? inMs : SELDOM_MS);
        if (!persist || askedToPersist) return;
        askedToPersist = true;
        navigator.storage?.persist?.().catch(() => {});
      })
      .catch(({ code }) => {
        if (code === 'config') withoutOutbox = controller;
        // Nobody knows now whether writes wait, so the timer goes on, unless the worker has been removed.
        else if (code !== 'worker-failed') wakeIn(SOON_MS * 2 ** failedWakes++);
      })
      .finally(() => clearTimeout(watchdog));
  }

  onOutboxChange(bus, (write) => wakeIn(Math.min((write?.retryAt ?? Infinity) - Date.now(), SOON_MS)));
  bus.on('start', () => wakeIn(SOON_MS));
  addEventListener('online', () => wake('signal'));
  addEventListener('visibilitychange', () => document.hidden || wake('signal'));
  wake('timer');

  api.watch = (listener) => {
    let watching = true;
    const refresh = refresher(async () => {
      const writes = watching && (await api.list());
      if (writes && watching) listener(writes);
    });
    const stop = onOutboxChange(bus, refresh);
    refresh();
    return () => {
      watching = false;
      stop();
    };
  };
  return api;
}
