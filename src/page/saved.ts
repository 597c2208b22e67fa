import type { HoldfastError } from '../core/errors.js';
import type { SavedApi, SavedControl, SaveProgress } from '../link/api/saved.js';
import type { Bus } from '../link/bus.js';
import type { Call } from './call.js';

/** Each check starts the worker if it has been stopped, and the save then goes on. */
const CHECK_EVERY_MS = 1000;

type Outcome = NonNullable<Awaited<ReturnType<SavedControl['saveOutcome']>>>;

/** Lends the worker this page's timer for its refreshes, and gives `hf.cache.save`. */
export function connectSave(call: Call, bus: Bus): SavedApi['save'] {
  let refreshTimer: ReturnType<typeof setTimeout>;
  bus.on('saved-due', ({ inMs }) => {
    clearTimeout(refreshTimer);
    refreshTimer = setTimeout(() => {
      const { connection } = navigator as { connection?: { saveData?: boolean } };
      call('cache.refreshSaved', connection?.saveData).catch(() => {});
    }, inMs);
  });

  function outcomeOf(
    id: string,
    signal: AbortSignal | undefined,
    onProgress: (now: SaveProgress) => void,
  ): Promise<Outcome> {
    let stops: (() => void)[] = [];
    return new Promise<Outcome>((resolve, reject) => {
      // A call that a stop of the worker cuts off is never answered, so no check waits for the one before.
      async function check(): Promise<void> {
        try {
          if (signal?.aborted) await call('cache.cancelSave', id);
          const outcome = await call<Outcome | undefined>('cache.saveOutcome', id);
          if (outcome) resolve(outcome);
        } catch (error) {
          if ((error as HoldfastError).code !== 'deadline') reject(signal?.aborted ? signal.reason : error);
        }
      }
      const timer = setInterval(check, CHECK_EVERY_MS);
      signal?.addEventListener('abort', check);
      stops = [
        bus.on('saved-change', check),
        bus.on('save-progress', onProgress),
        () => clearInterval(timer),
        () => signal?.removeEventListener('abort', check),
      ];
      check();
    }).finally(() => {
      for (const stop of stops) stop();
    });
  }

  return async (name, urls, { signal, onProgress, ...options } = {}) => {
    signal?.throwIfAborted();
    const id = await call<string>('cache.save', name, urls, options);
    // Or else the browser may clear the whole origin when its disk is short.
    navigator.storage?.persist?.().catch(() => {});

    const outcome = await outcomeOf(id, signal, (now) => {
      // The last report comes with the outcome, which could otherwise overtake it.
      if (now.name === name && now.done < now.total) onProgress?.(now);
    });
    onProgress?.(outcome.progress);
    return outcome.result;
  };
}
