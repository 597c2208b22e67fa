import { after } from '../../../src/link/deadline.js';
import { mayBeCached } from '../../kernel/may-be-cached.js';
import { isNavigation, type Write } from '../rules/write.js';

const PROBE_EVERY = 4;
const PROBE_TIMEOUT_MS = 3000;
const RECENT_MS = 500;

/** Tells being offline from a fault of the write's own, such as CORS. To `fetch`, both are the same TypeError. */
export interface Reachability {
  answered(request: Request, response: Response): void;
  /** Whether the origin of a write that has just met a network error answers other requests. */
  answersOthers(write: Write): Promise<boolean>;
  /** Whether the origin of a write that is about to be sent is within reach. */
  answersNow(write: Write): Promise<boolean>;
}

function probe(url: string): Promise<boolean> {
  const request = new AbortController();
  const cancel = after(PROBE_TIMEOUT_MS, () => request.abort());
  const { signal } = request;
  return fetch(url, { method: 'HEAD', mode: 'no-cors', cache: 'no-store', credentials: 'omit', signal })
    .then(
      () => true,
      () => false,
    )
    .finally(cancel);
}

export function createReachability(now: () => number): Reachability {
  const answeredAt = new Map<string, number>();

  return {
    answered(request, response) {
      if (!mayBeCached(request, response)) answeredAt.set(new URL(request.url).origin, now());
    },
    async answersOthers(write) {
      const { url, triedAt = Infinity, attempts, reason } = write;
      const { origin } = new URL(url);
      // A form fails at once on such an error, so it takes a new answer to show that the link has not just broken.
      if (isNavigation(write)) {
        answeredAt.delete(origin);
        return probe(url);
      }
      if ((answeredAt.get(origin) ?? 0) > triedAt) return true;
      if (reason !== 'network' && attempts % PROBE_EVERY) return false;
      // The app may be making no other requests, so now and then make one that CORS cannot stop.
      return probe(url);
    },
    answersNow: async ({ url }) =>
      now() - (answeredAt.get(new URL(url).origin) ?? 0) < RECENT_MS || probe(url),
  };
}
