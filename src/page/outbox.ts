import type { OutboxApi, Wakeup, WriteInfo } from '../link/api/outbox.js';
import type { Bus } from '../link/bus.js';
import { type Call, remote } from './call.js';

const CHANGES = ['queued', 'waiting', 'paused', 'failed', 'delivered', 'discarded'] as const;
const SOON_MS = 1000;
const SELDOM_MS = 15_000;

/** The page's side of the outbox: `hf.outbox`, and the triggers that need a page. Called once connected. */
export function connectOutbox(call: Call, bus: Bus): OutboxApi {
  const api = remote<OutboxApi>(call, 'outbox', ['list', 'flush', 'retry', 'discard', 'result', 'export']);
  let timer: ReturnType<typeof setTimeout> | undefined;
  let dueAt = Infinity;
  let askedToPersist = false;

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
    // The worker may be stopped in the middle of this very call, which then takes long to fail.
    const watchdog = setTimeout(wakeIn, 2 * SOON_MS, 0);
    call<Wakeup>('outbox.wake', trigger)
      .then(({ inMs, persist }) => {
        if (inMs === undefined) return;
        // A browser that knows it is offline will say when that ends.
        wakeIn(navigator.onLine ? inMs : SELDOM_MS);
        if (!persist || askedToPersist) return;
        askedToPersist = true;
        return navigator.storage?.persist?.();
      })
      .catch(() => {})
      .finally(() => clearTimeout(watchdog));
  }

  function onChange(listener: (write?: Partial<WriteInfo>) => void): () => void {
    const stops = [...CHANGES.map((change) => bus.on(`write-${change}`, listener)), bus.on('user', listener)];
    return () => {
      for (const stop of stops) stop();
    };
  }

  onChange((write) => wakeIn(Math.min((write?.retryAt ?? Infinity) - Date.now(), SOON_MS)));
  bus.on('start', () => wakeIn(SOON_MS));
  addEventListener('online', () => wake('signal'));
  addEventListener('visibilitychange', () => document.hidden || wake('signal'));
  wake('timer');

  api.watch = (listener) => {
    let watching = true;
    let queued = false;
    let last: Promise<unknown> = Promise.resolve();
    // One list at a time, however many changes come in meanwhile.
    function refresh(): void {
      if (queued) return;
      queued = true;
      last = last
        .then(async () => {
          queued = false;
          const writes = await api.list();
          if (watching) listener(writes);
        })
        .catch(reportError);
    }
    const stop = onChange(refresh);
    refresh();
    return () => {
      watching = false;
      stop();
    };
  };
  return api;
}
