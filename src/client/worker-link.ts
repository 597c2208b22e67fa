import { within } from '../link/deadline.js';
import { CALL, PROTOCOL_VERSION, type Reply } from '../link/protocol.js';

/** Which of a client's jobs the matching route does. Every route also merges reads and keeps a budget. */
export type RouteJobs = Partial<Record<'retry' | 'outbox' | 'breaker' | 'refresh', boolean>>;

/** How long a worker that has never answered has, before it is taken for someone else's. */
const STRANGER_WAIT_MS = 2000;
const MAX_REMEMBERED = 500;

/** What is known of the present controller. One version of a worker never changes its routes. */
let known:
  | { worker: ServiceWorker; isOurs?: boolean; routes: Map<string, Promise<RouteJobs | undefined>> }
  | undefined;

export function controller(): ServiceWorker | null | undefined {
  return globalThis.navigator?.serviceWorker?.controller;
}

/** One call of the worker's `Control`, in comlink's wire format: comlink would be a quarter of the client. */
export function ask(worker: ServiceWorker, method: string, ...args: unknown[]): Promise<Reply> {
  return new Promise((resolve) => {
    const { port1, port2 } = new MessageChannel();
    port1.onmessage = ({ data }) => {
      port1.close();
      resolve(data?.value);
    };
    worker.postMessage(CALL, [port2]);
    const argumentList = [PROTOCOL_VERSION, method, args].map((value) => ({ type: 'RAW', value }));
    port1.postMessage({ type: 'APPLY', path: ['call'], argumentList });
  });
}

/** What a Holdfast worker will do for this request, or `undefined` if none will touch it. */
export async function routeOf({ url, method, headers }: Request): Promise<RouteJobs | undefined> {
  const worker = controller();
  if (!worker) return;
  if (known?.worker !== worker) known = { worker, routes: new Map() };
  const state = known;
  if (state.isOurs === false) return;

  const init = { method, headers: [...headers] };
  const key = JSON.stringify([url, init]);
  if (state.routes.size > MAX_REMEMBERED) state.routes.clear();
  const route =
    state.routes.get(key) ??
    ask(worker, 'route', url, init).then((reply) => {
      // A late answer counts too: the worker was only slow to start.
      state.isOurs = Object(reply) === reply && ('value' in reply || 'error' in reply);
      return state.isOurs ? ('value' in reply ? (reply.value as RouteJobs) : everything()) : undefined;
    });
  state.routes.set(key, route);
  return within(STRANGER_WAIT_MS, route, () => {
    state.routes.delete(key);
    state.isOurs ??= false;
    return state.isOurs ? everything() : undefined;
  });
}

/** For a Holdfast worker that cannot say. Doing a job twice is worse than leaving it undone. */
function everything(): RouteJobs {
  return { retry: true, breaker: true, refresh: true };
}
