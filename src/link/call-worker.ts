import { type Endpoint as Channel, releaseProxy, wrap } from 'comlink';
import { fromReport, HoldfastError } from '../core/errors.js';
import { within } from './deadline.js';
import { CALL, type Endpoint, PROTOCOL_VERSION, type Reply } from './protocol.js';

/** One call of the worker's `Control`. */
export interface ControlCall {
  /** A path into `Control`, such as `outbox.list`. */
  method: string;
  args: unknown[];
  /** Without it, the call waits for as long as the worker takes. */
  timeoutMs?: number;
}

/** Makes one call over a channel whose other end the worker has been given. */
export async function callOver(channel: Channel, { method, args, timeoutMs }: ControlCall): Promise<Reply> {
  const endpoint = wrap<Endpoint>(channel);
  const { call } = endpoint;
  try {
    const reply = call(PROTOCOL_VERSION, method, args).catch((cause) => {
      throw new HoldfastError('argument', `${method} cannot cross to the worker.`, 'Pass plain data.', cause);
    });
    if (timeoutMs === undefined) return await reply;
    return await within<Reply>(timeoutMs, reply, () => {
      throw new HoldfastError(
        'deadline',
        `The worker did not answer ${method} within ${timeoutMs} ms.`,
        'Call again; if it never answers, check that its script calls createWorker(...).listen().',
      );
    });
  } finally {
    // Comlink runs a finalizer when an unreleased proxy is collected. Before now it would close the port, and later it
    // would make Chromium throw a page out of the back/forward cache.
    for (const proxy of [endpoint, call]) proxy[releaseProxy]();
  }
}

/** Makes one call over a channel of its own, and gives the reply as it came. It starts a stopped worker. */
export async function askWorker(worker: ServiceWorker, call: ControlCall): Promise<Reply> {
  const { port1, port2 } = new MessageChannel();
  try {
    worker.postMessage(CALL, [port2]);
    return await callOver(port1, call);
  } finally {
    port1.close();
  }
}

/** What the worker's method returned. Throws what it threw. */
export function resultOf<T>(reply: Reply): T {
  if ('error' in reply) throw fromReport(reply.error);
  return ('response' in reply ? new Response(reply.body, reply.response) : reply.value) as T;
}

/** Calls a method of the worker's `Control`, and settles as that does. */
export async function callWorker<T>(
  worker: ServiceWorker,
  timeoutMs: number,
  method: string,
  args: unknown[],
): Promise<T> {
  return resultOf(await askWorker(worker, { method, args, timeoutMs }));
}
