/** Resting this many times as long as a read took leaves the worker most of its time for sending. */
const REST_FACTOR = 15;
const MAX_REST_MS = 5000;
/** Nobody can follow more changes a second than this allows. */
export const MIN_REST_MS = 50;
/** This much of a read's time is the round trip to the worker, which is no burden to it. */
const QUICK_MS = 8;

/** Returns a function that asks for `read` to run. However often it is called, one runs at a time, with rests between. */
export function refresher(read: () => Promise<unknown>, leastRestMs = () => MIN_REST_MS): () => void {
  let queued = false;
  let last: Promise<unknown> = Promise.resolve();

  async function readAndRest(): Promise<void> {
    queued = false;
    const startedAt = performance.now();
    await read().catch(reportError);
    const restMs = (performance.now() - startedAt - QUICK_MS) * REST_FACTOR;
    await new Promise((resolve) =>
      setTimeout(resolve, Math.min(Math.max(restMs, leastRestMs()), MAX_REST_MS)),
    );
  }

  return () => {
    if (!queued) last = last.then(readAndRest);
    queued = true;
  };
}
