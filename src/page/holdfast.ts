import type { CacheApi } from '../link/api/cache.js';
import type { BreakersApi, BudgetsApi, LimitsApi } from '../link/api/limits.js';
import type { OutboxApi } from '../link/api/outbox.js';
import type { SavedApi } from '../link/api/saved.js';
import type { StatusApi } from '../link/api/status.js';
import type { Pending, UserApi } from '../link/api/users.js';
import type { Bus, On } from '../link/bus.js';
import { within } from '../link/deadline.js';
import { createCaller, remote } from './call.js';
import { reportFormsOutsideScope } from './forms-outside-scope.js';
import { connectOutbox } from './outbox.js';
import { connectSave } from './saved.js';
import { connectStatus } from './status.js';
import { type UpdateApi, watchUpdates } from './update.js';

/** How long `register` waits, so that the first `status.get()` is true already. */
const STATUS_WAIT_MS = 500;

/** The control API. Every call works after the worker has restarted, and has a deadline. */
export interface Holdfast extends LimitsApi {
  cache: CacheApi & SavedApi;
  outbox: OutboxApi;
  status: StatusApi;
  user: UserApi;
  update: UpdateApi;
  /** Listens to events from the worker and every tab. Returns the function that unsubscribes. */
  on: On;
  /** The origin's storage, in bytes. `usage` and `quota` are `undefined` where the browser does not say. */
  storage(): Promise<{ persisted: boolean; usage: number | undefined; quota: number | undefined }>;
  /** Removes the worker and what it stored. With undelivered writes, it rejects unless `pending` is given. */
  uninstall(options?: { pending?: Pending }): Promise<void>;
}

export async function createHoldfast(
  registration: ServiceWorkerRegistration,
  bus: Bus,
  timeoutMs: number,
): Promise<Holdfast> {
  const call = createCaller(registration, bus, timeoutMs);
  const update = watchUpdates(registration, bus, timeoutMs);

  const watchers = new Set<unknown>();
  function watchRequests(): void {
    if (watchers.size) call('watch').catch(() => {});
  }
  bus.on('start', watchRequests);
  bus.on('busy', () => call('hello').catch(() => {}));

  const on: On = (type, listener) => {
    const stop = bus.on(type, listener);
    if (type === 'request') {
      watchers.add(stop);
      watchRequests();
    }
    // A version may have been waiting since before this page loaded.
    if (type === 'update' && update.waiting) {
      queueMicrotask(() => (listener as (detail: unknown) => void)({ state: 'waiting' }));
    }
    return () => {
      watchers.delete(stop);
      stop();
    };
  };

  const save = connectSave(call, bus);
  const outbox = connectOutbox(call, bus);
  const { status, loaded } = connectStatus(call, bus, outbox);
  await within(STATUS_WAIT_MS, loaded, () => {});
  reportFormsOutsideScope(call, bus, registration.scope).catch(() => {});

  return {
    cache: {
      ...remote<CacheApi & SavedApi>(call, 'cache', [
        'stats',
        'entries',
        'invalidate',
        'prefetch',
        'clear',
        'saved',
        'unsave',
      ]),
      save,
    },
    outbox,
    status,
    budgets: remote<BudgetsApi>(call, 'budgets', ['list', 'acquire', 'set', 'remove']),
    breakers: remote<BreakersApi>(call, 'breakers', ['list', 'reset']),
    user: remote<UserApi>(call, 'user', ['current', 'signIn', 'signOut']),
    metrics: () => call('metrics'),
    update,
    on,
    async storage() {
      // WebKitGTK has no navigator.storage.
      const [persisted = false, estimate] = await Promise.all([
        navigator.storage?.persisted?.(),
        navigator.storage?.estimate?.(),
      ]);
      return { persisted, usage: estimate?.usage, quota: estimate?.quota };
    },
    uninstall: (options) => call('uninstall', options),
  };
}
