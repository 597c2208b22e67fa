import { after } from '../../link/deadline.js';
import { ClientError, type Sent } from './client-error.js';
import type { AnyOptions } from './options.js';

/** The error for a call that got no whole answer. */
function cutOff(code: 'network' | 'timeout' | 'abort', cause: unknown, sent: Sent): ClientError {
  return new ClientError(
    code,
    { network: 'met a network error', timeout: 'timed out', abort: 'was aborted' }[code],
    sent.idempotencyKey
      ? 'It may still arrive: repeat it with error.idempotencyKey.'
      : code === 'network'
        ? 'Check the connection and CORS.'
        : 'Try again later.',
    { ...sent, cause },
  );
}

/** A rejection handler for `fetch` and for reading a body, whose network error is a TypeError. */
export function unreachable(sent: Sent): (error: unknown) => never {
  return (error) => {
    throw error instanceof TypeError ? cutOff('network', error, sent) : error;
  };
}

export function abortError({ reason }: AbortSignal, sent: Sent): ClientError {
  return cutOff(reason?.name === 'TimeoutError' ? 'timeout' : 'abort', reason, sent);
}

/** Runs `work` until it ends, `signal` aborts or the time is up, whether or not `work` heeds its signal. */
export function interruptible<T>(
  { signal, timeoutMs, as }: AnyOptions,
  sent: Sent,
  work: (signal?: AbortSignal) => Promise<T>,
): Promise<T> {
  if (!signal && !timeoutMs) return work();
  if (signal?.aborted) return Promise.reject(abortError(signal, sent));

  // Not AbortSignal.any: Safari before 17.4 lacks it, and Node 20 may collect a timeout's signal too soon.
  const controller = new AbortController();
  let cancel: (() => void) | undefined;
  let follow: () => void;
  return new Promise<T>((resolve, reject) => {
    function stop(reason: unknown): void {
      controller.abort(reason);
      reject(abortError(controller.signal, sent));
    }
    follow = () => stop(signal?.reason);
    signal?.addEventListener('abort', follow);
    if (timeoutMs) cancel = after(timeoutMs, () => stop(new DOMException(`${timeoutMs} ms`, 'TimeoutError')));
    work(controller.signal).then(resolve, reject);
  }).finally(() => {
    cancel?.();
    // A stream is read after the call has returned, and must still end on an abort.
    if (as !== 'stream') signal?.removeEventListener('abort', follow);
  });
}
