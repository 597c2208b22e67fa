import type { Connection } from '../../src/link/api/status.js';
import { after, within } from '../../src/link/deadline.js';
import { mayBeCached } from './may-be-cached.js';
import type { Basics } from './runtime.js';

/** A request with no answer for this long is a reason to ask whether the link has stalled. */
const SUSPECT_MS = 3000;
const PROBE_WAIT_MS = 2000;

/** The worker's view of the network, kept for each origin, from what requests meet. */
export interface ConnectionView {
  /** Notes how a request fares, and returns its `response`. */
  follow(request: Request, response: Promise<Response>): Promise<Response>;
  /** That of the app's own origin, or else of any other that is not online. */
  current(): Connection;
  check(probe: boolean): Promise<Connection>;
}

interface Origin {
  state: Connection;
  answeredAt: number;
  probing?: Promise<void>;
}

export function createConnectionView({ scope, bus, now, waitUntil }: Basics): ConnectionView {
  const ownName = new URL(scope).origin;
  // The app's own origin comes first, and a Map keeps that order.
  const origins = new Map<string, Origin>([[ownName, { state: 'online', answeredAt: 0 }]]);
  /** Probes are requests that the app did not make, so there are none until a page shows the state. */
  let watched = false;

  const current = (): Connection =>
    [...origins.values()].find(({ state }) => state !== 'online')?.state ?? 'online';

  function set(origin: Origin, state: Connection): void {
    if (state === 'online') origin.answeredAt = now();
    if (origin.state === state) return;
    const before = current();
    origin.state = state;
    if (current() !== before) bus.emit('connection', { state: current() });
  }

  /** One slow endpoint, or one that CORS blocks, says nothing of the link. A request that any server answers does. */
  function probe(name: string, origin: Origin): Promise<void> {
    async function ask(): Promise<void> {
      const sentAt = now();
      const ending = new AbortController();
      const asking = fetch(name === ownName ? location.pathname : name, {
        method: 'HEAD',
        mode: 'no-cors',
        cache: 'no-store',
        credentials: 'omit',
        signal: ending.signal,
      }).then(
        (): Connection => 'online',
        (): Connection => 'offline',
      );
      const state = await within(PROBE_WAIT_MS, asking, (): Connection => 'stalled');
      ending.abort();
      origin.probing = undefined;
      if (origin.answeredAt <= sentAt) set(origin, state);
    }
    origin.probing ??= ask();
    return origin.probing;
  }

  return {
    current,
    follow(request, response) {
      const name = new URL(request.url).origin;
      const origin = origins.get(name) ?? { state: 'online', answeredAt: 0 };
      origins.set(name, origin);
      const sentAt = now();
      const cancel = after(SUSPECT_MS, () => {
        if (watched && origin.answeredAt <= sentAt) waitUntil(probe(name, origin));
      });
      response.finally(cancel).then(
        (answer) => mayBeCached(request, answer) || set(origin, 'online'),
        () => {
          if (request.signal.aborted || origin.state !== 'online') return;
          if (watched) waitUntil(probe(name, origin));
          else set(origin, 'offline');
        },
      );
      return response;
    },
    async check(mustProbe) {
      watched = true;
      const doubted = [...origins].filter(([name, { state }]) => name === ownName || state !== 'online');
      if (mustProbe) await Promise.all(doubted.map(([name, origin]) => probe(name, origin)));
      return current();
    },
  };
}
