import type { Counter } from '../core/metrics.js';

/** What the retry, breaker, budget and merge stages are handed, in a worker, a page or Node. */
export interface Surroundings {
  random(): number;
  /** True only when the device knows that it has no network. */
  offline(): boolean;
  /** Adds to one of a route's metrics. */
  count?(route: string, counter: Counter, amount: number): void;
}

export function isOffline(): boolean {
  return globalThis.navigator?.onLine === false;
}

/** Settles as `start` decides, or rejects when `signal` aborts, after calling the function that `start` returned. */
export function abortable<T>(
  signal: AbortSignal | undefined,
  start: (resolve: (value: T | Promise<T>) => void) => () => void,
): Promise<T> {
  return new Promise((resolve, reject) => {
    signal?.throwIfAborted();
    const abort = (): void => {
      cancel();
      reject(signal?.reason);
    };
    signal?.addEventListener('abort', abort);
    const cancel = start((value) => {
      signal?.removeEventListener('abort', abort);
      resolve(value);
    });
  });
}
