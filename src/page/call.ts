import { releaseProxy, wrap } from 'comlink';
import { fromReport, HoldfastError } from '../core/errors.js';
import type { Bus } from '../link/bus.js';
import { within } from '../link/deadline.js';
import { CALL, type Endpoint, PROTOCOL_VERSION, type Reply } from '../link/protocol.js';

/** Calls a method of the worker's `Control` by its path, such as `outbox.list`. */
export type Call = <T>(method: string, ...args: unknown[]) => Promise<T>;

/** One call, over a channel of its own. The message starts the worker if it was stopped. */
export async function callWorker<T>(
  worker: ServiceWorker,
  timeoutMs: number,
  method: string,
  args: unknown[],
): Promise<T> {
  const { port1, port2 } = new MessageChannel();
  const endpoint = wrap<Endpoint>(port1);
  try {
    worker.postMessage(CALL, [port2]);
    const answer = endpoint.call(PROTOCOL_VERSION, method, args).catch((cause) => {
      throw new HoldfastError('argument', `${method} cannot cross to the worker.`, 'Pass plain data.', cause);
    });
    const reply = await within<Reply>(timeoutMs, answer, () => {
      throw new HoldfastError(
        'deadline',
        `The worker did not answer ${method} within ${timeoutMs} ms.`,
        'Call again; if it never answers, check that its script calls createWorker(...).listen().',
      );
    });
    if ('error' in reply) throw fromReport(reply.error);
    return ('response' in reply ? new Response(reply.body, reply.response) : reply.value) as T;
  } finally {
    // This also keeps the proxy alive until now: comlink closes the port when its proxy is collected.
    endpoint[releaseProxy]();
    port1.close();
  }
}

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
