import { after } from '../../../../src/link/deadline.js';
import type { InLane } from '../../../../src/link/few-at-a-time.js';
import { abortable } from '../../../../src/stages/surroundings.js';
import type { Step } from '../rules/outcome.js';
import { failureFor, NotSaved, storageFailure } from './failure.js';
import { fetchThroughRoute } from './fetch-through-route.js';
import type { Fetched, Run, Wanted } from './fetching.js';

/** The waits before another try after a break of the connection. */
const BREAK_WAITS_MS = [200, 800];
const MAX_REFUSALS = 5;
/** A limit that lifts later than this is a failure: nobody would wait for it. */
const MAX_LIMIT_WAIT_MS = 600_000;
/** After so many URLs in a row have met a dead link, the rest of that origin's are not tried. */
const GIVE_UP_AFTER = 10;

/** Files that a page can do without are counted apart. Many images fail while the server is up, by a redirect without CORS. */
function linkOf({ url, kind }: Wanted): string {
  return `${new URL(url).origin} ${kind === 'asset' || kind === 'guess'}`;
}

/** Makes the function that fetches and stores one URL of a job. It rejects only if the job is called off. */
export function createTakeStep(run: Run, inLane: InLane): (wanted: Wanted) => Promise<Step> {
  const { signal, write, sets } = run;
  const breaksInARow = new Map<string, number>();

  function pause(ms: number): Promise<void> {
    return abortable(signal, (resolve) => after(ms * (1 + sets.runtime.random() / 4), resolve));
  }

  function attempt(wanted: Wanted): Promise<Fetched> {
    const turn = inLane(async () => {
      if ((breaksInARow.get(linkOf(wanted)) ?? 0) < GIVE_UP_AFTER) return fetchThroughRoute(run, wanted);
      throw new NotSaved('network', 'It was not tried, as its server cannot be reached.');
    });
    // Another job's downloads may have the lanes, and must not hold up the end of this one.
    return abortable(signal, (resolve) => {
      const settle = (): void => resolve(turn);
      turn.then(settle, settle);
      return () => {};
    });
  }

  async function fetchPatiently(wanted: Wanted): Promise<Fetched> {
    const breakWaits = [...BREAK_WAITS_MS];
    let refusals = 0;
    for (;;) {
      try {
        return await attempt(wanted);
      } catch (error) {
        const { status, retryInMs } = error instanceof NotSaved ? error.details : ({} as NotSaved['details']);
        const waitMs = error instanceof TypeError ? breakWaits.shift() : retryInMs;
        // Only the server's refusals count. A budget's cost it nothing.
        if (waitMs === undefined || waitMs > MAX_LIMIT_WAIT_MS || (status && ++refusals > MAX_REFUSALS))
          throw error;
        await pause(waitMs);
      }
    }
  }

  return async (wanted) => {
    const { url } = wanted;
    const link = linkOf(wanted);
    try {
      const { items, files, pieces } = await fetchPatiently(wanted);
      breaksInARow.delete(link);
      const step = { url, items, files };
      await write(pieces, step).catch((error) => Promise.reject(storageFailure(error)));
      return step;
    } catch (error) {
      signal.throwIfAborted();
      const failure = failureFor(url, error);
      if (failure.reason === 'network') breaksInARow.set(link, (breaksInARow.get(link) ?? 0) + 1);
      return { url, items: [], files: [], failure };
    }
  };
}
