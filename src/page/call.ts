import { HoldfastError } from '../core/errors.js';
import type { Bus } from '../link/bus.js';
import { callWorker } from '../link/call-worker.js';

/** Calls a method of the worker's `Control` by its path, such as `outbox.list`. */
export type Call = <T>(method: string, ...args: unknown[]) => Promise<T>;

/** Calls whichever version of the worker is active at the time. */
export function createCaller(registration: ServiceWorkerRegistration, bus: Bus, timeoutMs: number): Call {
  let removed: ServiceWorker | null = null;
  bus.on('uninstall', () => {
    removed = registration.active;
  });
  // A removed worker serves the open tabs until they close, and forgets at each restart that it was removed.
  bus.on('start', async () => {
    if (removed && !(await navigator.serviceWorker.getRegistration())) {
      callWorker(removed, timeoutMs, 'uninstall', [{ pending: 'keep' }]).catch(() => {});
    }
  });

  return async (method, ...args) => {
    if (registration.active && !removed) return callWorker(registration.active, timeoutMs, method, args);
    throw new HoldfastError(
      'worker-failed',
      'The worker has been removed.',
      'Reload the page to register it again.',
    );
  };
}

/** An object whose methods call those of the same name in one of the worker's groups. */
export function remote<Api>(call: Call, group: string, methods: (keyof Api & string)[]): Api {
  return Object.fromEntries(
    methods.map((method) => [method, (...args: unknown[]) => call(`${group}.${method}`, ...args)]),
  ) as Api;
}
