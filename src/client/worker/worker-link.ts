import { askWorker } from '../../link/call-worker.js';
import { within } from '../../link/deadline.js';
import type { Reply } from '../../link/protocol.js';

/** Which of a client's jobs the matching route does. */
export interface RouteJobs {
  retry?: boolean;
  outbox?: boolean;
  breaker?: boolean;
  refresh?: boolean;
  /** Whether it merges reads and keeps a budget. Only a worker without the limits feature says `false`. */
  limits?: boolean;
}

/** How long a worker that has never answered has, before it is taken for someone else's. */
const FOREIGN_WORKER_WAIT_MS = 2000;

/** The last worker to answer a call, which proves that it is Holdfast's. */
let answeredWorker: ServiceWorker | undefined;
/** The last worker to let `FOREIGN_WORKER_WAIT_MS` pass without an answer. */
let silentWorker: ServiceWorker | undefined;

export function controller(): ServiceWorker | null | undefined {
  return globalThis.navigator?.serviceWorker?.controller;
}

/** One call of the worker's `Control`. It has no deadline, so that a worker that was only slow is still recognised. */
export async function askController(
  worker: ServiceWorker,
  method: string,
  ...args: unknown[]
): Promise<Reply> {
  const reply = await askWorker(worker, { method, args });
  answeredWorker = worker;
  return reply;
}

/** What a Holdfast worker will do for a request: `undefined` if none will touch it, `unknown` if it cannot say. */
export async function routeOf(
  url: string,
  init: { method: string; headers: Record<string, string> },
): Promise<RouteJobs | 'unknown' | undefined> {
  const worker = controller();
  const isForeign = worker === silentWorker && worker !== answeredWorker;
  if (!worker || isForeign) return undefined;
  const reply = await within(FOREIGN_WORKER_WAIT_MS, askController(worker, 'route', url, init), () => {
    silentWorker = worker;
  });
  if (worker !== answeredWorker) return undefined;
  return reply && 'value' in reply ? (reply.value as RouteJobs | undefined) : 'unknown';
}
