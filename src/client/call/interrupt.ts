import { after } from '../../link/deadline.js';
import { ClientError, type SentRequest } from './client-error.js';
import type { AnyOptions } from './options.js';

const INTERRUPTIONS = { network: 'met a network error', timeout: 'timed out', abort: 'was aborted' };

type Interruption = keyof typeof INTERRUPTIONS;

function remedyFor(code: Interruption, { idempotencyKey }: SentRequest): string {
  if (idempotencyKey) return 'It may still arrive: repeat it with error.idempotencyKey.';
  return code === 'network' ? 'Check the connection and CORS.' : 'Try again later.';
}

/** The error for a call that got no whole answer. */
function interruptionError(code: Interruption, cause: unknown, sent: SentRequest): ClientError {
  return new ClientError(code, INTERRUPTIONS[code], remedyFor(code, sent), { ...sent, cause });
}

/** A rejection handler for `fetch` and for reading a body, whose network error is a TypeError. */
export function rethrowAsNetworkError(sent: SentRequest): (error: unknown) => never {
  return (error) => {
    throw error instanceof TypeError ? interruptionError('network', error, sent) : error;
  };
}

export function abortError({ reason }: AbortSignal, sent: SentRequest): ClientError {
  return interruptionError(reason?.name === 'TimeoutError' ? 'timeout' : 'abort', reason, sent);
}

/** Runs `work` until it ends, `signal` aborts or the time is up, whether or not `work` heeds its signal. */
export function interruptible<T>(
  { signal, timeoutMs, as }: AnyOptions,
  sent: SentRequest,
  work: (signal?: AbortSignal) => Promise<T>,
): Promise<T> {
  if (!signal && !timeoutMs) return work();
  if (signal?.aborted) return Promise.reject(abortError(signal, sent));

  // Not AbortSignal.any: Safari before 17.4 lacks it, and Node 20 may collect a timeout's signal too soon.
  const controller = new AbortController();
  let cancel: (() => void) | undefined;
  let onAbort: () => void;
  return new Promise<T>((resolve, reject) => {
    function stop(reason: unknown): void {
      controller.abort(reason);
      reject(abortError(controller.signal, sent));
    }
    onAbort = () => stop(signal?.reason);
    signal?.addEventListener('abort', onAbort);
    if (timeoutMs) cancel = after(timeoutMs, () => stop(new DOMException(`${timeoutMs} ms`, 'TimeoutError')));
    work(controller.signal).then(resolve, reject);
  }).finally(() => {
    cancel?.();
    // A stream is read after the call has returned, and must still end on an abort.
    if (as !== 'stream') signal?.removeEventListener('abort', onAbort);
  });
}
