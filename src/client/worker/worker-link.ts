import { within } from '../../link/deadline.js';
import { CALL, PROTOCOL_VERSION, type Reply } from '../../link/protocol.js';

/** Which of a client's jobs the matching route does. Every route also merges reads and keeps a budget. */
export type RouteJobs = Partial<Record<'retry' | 'outbox' | 'breaker' | 'refresh', boolean>>;

/** How long a worker that has never answered has, before it is taken for someone else's. */
const STRANGER_WAIT_MS = 2000;

let ours: ServiceWorker | undefined;
let stranger: ServiceWorker | undefined;

export function controller(): ServiceWorker | null | undefined {
  return globalThis.navigator?.serviceWorker?.controller;
}

/** One call of the worker's `Control`, in comlink's wire format: comlink would be a third of the client. */
export function ask(worker: ServiceWorker, method: string, ...args: unknown[]): Promise<Reply> {
  return new Promise((resolve) => {
    const { port1, port2 } = new MessageChannel();
    port1.onmessage = ({ data }) => {
      port1.close();
      if (data?.type !== 'RAW') return;
      // A late answer counts too: the worker was only slow to start.
      ours = worker;
      resolve(data.value);
    };
    worker.postMessage(CALL, [port2]);
    const argumentList = [PROTOCOL_VERSION, method, args].map((value) => ({ type: 'RAW', value }));
    port1.postMessage({ type: 'APPLY', path: ['call'], argumentList });
  });
}

/** What a Holdfast worker will do for a request: `undefined` if none will touch it, `unknown` if it cannot say. */
export async function routeOf(
  url: string,
  init: { method: string; headers: Record<string, string> },
): Promise<RouteJobs | 'unknown' | undefined> {
  const worker = controller();
  if (!worker || (worker === stranger && worker !== ours)) return;
  const reply = await within(STRANGER_WAIT_MS, ask(worker, 'route', url, init), () => {
    stranger = worker;
  });
  if (worker === ours) return reply && 'value' in reply ? (reply.value as RouteJobs) : 'unknown';
}
