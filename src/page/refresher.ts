/** Resting this many times as long as a read took leaves the worker most of its time for sending. */
const REST_FACTOR = 15;
const MAX_REST_MS = 5000;
/** A read this quick is no burden, so the next may follow at once. */
const QUICK_MS = 8;

/** Returns a function that asks for `read` to run. However often it is called, one runs at a time, with rests between. */
export function refresher(read: () => Promise<unknown>): () => void {
  let queued = false;
  let last: Promise<unknown> = Promise.resolve();

  async function readAndRest(): Promise<void> {
    queued = false;
    const startedAt = performance.now();
    await read().catch(reportError);
    const restMs = (performance.now() - startedAt - QUICK_MS) * REST_FACTOR;
    await new Promise((resolve) => setTimeout(resolve, Math.min(restMs, MAX_REST_MS)));
  }

  return () => {
    if (!queued) last = last.then(readAndRest);
    queued = true;
  };
}
