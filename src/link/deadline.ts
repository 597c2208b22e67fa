/** Calls `run` once `ms` have passed. Returns the function that calls it off. */
export function after(ms: number, run: () => void): () => void {
  // A longer delay overflows the timer, which then fires at once.
  const timer = setTimeout(run, Math.min(ms, 2 ** 31 - 1));
  return () => clearTimeout(timer);
}

/** Settles as `work` does, or rejects as `fetch` would once `signal` is aborted. The work goes on. */
export function untilAborted<T>(signal: AbortSignal, work: Promise<T>): Promise<T> {
  return new Promise((resolve, reject) => {
    const abort = (): void => reject(new DOMException('It took too long, or was called off.', 'AbortError'));
    if (signal.aborted) abort();
    signal.addEventListener('abort', abort);
    work.then(resolve, reject);
  });
}

/** Settles as `work` does, or with what `late` returns or throws once `ms` have passed. The work goes on. */
export function within<T, Late = never>(ms: number, work: Promise<T>, late: () => Late): Promise<T | Late> {
  let cancel: (() => void) | undefined;
  const expiry = new Promise<void>((resolve) => {
    cancel = after(ms, resolve);
  });
  return Promise.race([work, expiry.then(late)]).finally(cancel);
}
