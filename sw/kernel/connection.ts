import type { Connection } from '../../src/link/api/status.js';
import { after } from '../../src/link/deadline.js';
import { mayBeCached } from './may-be-cached.js';
import { createLink, type Link, PROBE_WAIT_MS } from './origin-link.js';
import type { Basics, Stalls } from './runtime.js';

/** While a page shows the state, a request with no answer for this long is a reason to probe. */
const SUSPECT_MS = 3000;
/** However short a timeout is, a request and then the probe each get this long before the link counts as stalled. */
const LEAST_WAIT_MS = 500;

/** The worker's view of the network, kept for each origin, from what requests meet. */
export interface ConnectionView extends Stalls {
  /** Notes how a request fares, and returns its `response`. */
  follow(request: Request, response: Promise<Response>): Promise<Response>;
  /** That of the app's own origin, or else of any other that is not online. */
  current(): Connection;
  check(probe: boolean): Promise<Connection>;
  /** Whether the app's own origin answers nothing at all just now. */
  isOutOfReach(): Promise<boolean>;
}

/** `stallEnded` is told the origin. */
export function createConnectionView(
  { scope, bus, waitUntil }: Basics,
  stallEnded: (origin: string) => void,
): ConnectionView {
  const links = new Map<string, Link>();
  let announced: Connection = 'online';
  /** Probes are requests that the app did not make. Until a page shows the state, only a waiting copy is worth one. */
  let watched = false;

  const current = (): Connection =>
    [...links.values()].find(({ state }) => state !== 'online')?.state ?? 'online';

  function linkTo(url: string): Link {
    const { origin } = new URL(url);
    const link =
      links.get(origin) ??
      createLink(origin, (previous) => {
        if (previous === 'stalled') stallEnded(origin);
        if (current() === announced) return;
        announced = current();
        bus.emit('connection', { state: announced });
      });
    links.set(origin, link);
    return link;
  }

  // The app's own origin comes first, and a Map keeps that order.
  const own = linkTo(scope);

  function whenStalled(url: string, answer: Promise<unknown>, timeoutMs: number): Promise<void> {
    const link = linkTo(url);
    if (link.isStalled()) return Promise.resolve();
    // The probe is timed to give its verdict as the timeout ends. An old verdict is checked at once.
    const probeMs = Math.min(Math.max(timeoutMs / 2, LEAST_WAIT_MS), PROBE_WAIT_MS);
    const delayMs = link.state === 'stalled' ? 0 : Math.max(timeoutMs - probeMs, LEAST_WAIT_MS);
    const cancel = after(delayMs, () => link.isSilentFor(probeMs / 2) && link.probe(probeMs));
    return new Promise((resolve) => {
      function stop(): void {
        cancel();
        link.onStall.delete(resolve);
      }
      link.onStall.add(resolve);
      answer.then(stop, stop);
    });
  }

  return {
    current,
    whenStalled,
    isWatched: () => watched,
    waitFor: (url, answer, timeoutMs) =>
      new Promise((resolve) => {
        const cancel = after(timeoutMs, () => resolve(false));
        function settled(): void {
          cancel();
          resolve(true);
        }
        answer.then(settled, settled);
        whenStalled(url, answer, timeoutMs).then(() => resolve(false));
      }),
    isJammed(url) {
      const link = linkTo(url);
      return link.isStalled() && link.inFlight > 0;
    },
    follow(request, response) {
      const link = linkTo(request.url);
      const cancel = after(SUSPECT_MS, () => {
        if (watched && link.isSilentFor(SUSPECT_MS / 2)) waitUntil(link.probe());
      });
      link.inFlight++;
      response
        .finally(() => {
          cancel();
          link.inFlight--;
        })
        .then(
          (answer) => mayBeCached(request, answer) || link.set('online'),
          () => {
            if (request.signal.aborted || link.state !== 'online') return;
            if (watched) waitUntil(link.probe());
            else link.set('offline');
          },
        );
      return response;
    },
    async isOutOfReach() {
      if (!own.isStalled()) await own.probe();
      return own.state !== 'online';
    },
    async check(mustProbe) {
      watched = true;
      const doubted = [...links.values()].filter((link) => link === own || link.state !== 'online');
      if (mustProbe) await Promise.all(doubted.map((link) => link.probe()));
      return current();
    },
  };
}
