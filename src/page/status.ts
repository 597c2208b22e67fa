import type { OutboxApi } from '../link/api/outbox.js';
import type { Connection, Status, StatusApi } from '../link/api/status.js';
import type { Bus } from '../link/bus.js';
import type { Call } from './call.js';
import { onOutboxChange } from './outbox.js';
import { MIN_REST_MS, refresher } from './refresher.js';

const RECHECK_MS = 2000;
/** Until the app looks, the counts are only kept near enough for its first `get`. */
const UNUSED_REST_MS = 300;

/** `hf.status`. `loaded` settles once it has the worker's first figures. */
export function connectStatus(
  call: Call,
  bus: Bus,
  outbox: OutboxApi,
): { status: StatusApi; loaded: Promise<void> } {
  const listeners = new Set<(status: Status) => void>();
  let current: Status = { connection: 'online', pending: 0, failed: 0, lastDeliveredAt: undefined };
  let reported: Connection = 'online';
  let inUse = false;
  let timer: ReturnType<typeof setTimeout> | undefined;

  function update(changes: Partial<Status>): void {
    reported = changes.connection ?? reported;
    // The browser is right when it says that it is offline, and often wrong when it says that it is not.
    const next: Status = { ...current, ...changes, connection: navigator.onLine ? reported : 'offline' };
    clearTimeout(timer);
    if (inUse && reported !== 'online') timer = setTimeout(check, RECHECK_MS, true);
    if (JSON.stringify(next) === JSON.stringify(current)) return;
    current = next;
    for (const listener of listeners) queueMicrotask(() => listeners.has(listener) && listener(current));
  }

  function check(probe: boolean): void {
    if (!inUse) return;
    call<Connection>('checkConnection', probe && !document.hidden).then(
      (connection) => update({ connection }),
      () => update({}),
    );
  }

  async function load(): Promise<void> {
    try {
      const { connection, ...counts } = await call<Status>('status');
      // A worker that has just started takes the link to be up. The checks that are running say when it really is.
      update(inUse && connection === 'online' ? counts : { connection, ...counts });
    } catch (error) {
      if ((error as { code?: string }).code !== 'protocol') return;
      // A worker from before `hf.status` serves this page until its update is applied.
      const writes = await outbox.list().catch(() => []);
      const failed = writes.filter(({ state }) => state === 'failed').length;
      update({ failed, pending: writes.length - failed });
    }
  }

  function use(): void {
    if (inUse) return;
    inUse = true;
    check(reported !== 'online');
    // The worker may have been stopped since it met the fault for which writes wait.
    loaded.then(() => current.pending && check(true));
  }

  onOutboxChange(
    bus,
    refresher(load, () => (inUse ? MIN_REST_MS : UNUSED_REST_MS)),
  );
  bus.on('connection', ({ state }) => update({ connection: state }));
  // A worker that has just started has forgotten what the last one met.
  bus.on('start', () => check(reported !== 'online'));
  addEventListener('offline', () => update({}));
  addEventListener('online', () => {
    update({});
    check(true);
  });

  const loaded = load();
  const status: StatusApi = {
    get() {
      use();
      return current;
    },
    subscribe(listener) {
      const own = (value: Status): void => listener(value);
      listeners.add(own);
      own(status.get());
      return () => void listeners.delete(own);
    },
  };
  return { status, loaded };
}
