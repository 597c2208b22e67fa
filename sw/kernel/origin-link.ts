import type { Connection } from '../../src/link/api/status.js';
import { within } from '../../src/link/deadline.js';

export const PROBE_WAIT_MS = 2000;
/** One probe follows another on a stalled link, until nobody has asked about it for this long. */
const KEEP_PROBING_MS = 30_000;

/** What is known of the way to one origin. Its times are `performance.now()`, which no change of the clock moves. */
export interface Link {
  state: Connection;
  /** How many requests wait for their answer's headers. */
  inFlight: number;
  /** Called whenever a probe goes unanswered. */
  onStall: Set<() => void>;
  set(state: Connection): void;
  /** Whether a request waits, and none has been answered for so long. */
  isSilentFor(ms: number): boolean;
  /** Only while a probe is out: a stall that nobody has checked since may be long over. */
  isStalled(): boolean;
  /** Settles once the state is known. There is one probe at a time. */
  probe(waitMs?: number): Promise<void>;
}

export function createLink(origin: string, changed: (previous: Connection) => void): Link {
  const isOwn = origin === location.origin;
  let answeredAt = -Infinity;
  let askedAt = -Infinity;
  let probing: Promise<void> | undefined;

  function ask(signal: AbortSignal): Promise<Response> {
    const init = { method: 'HEAD', cache: 'no-store', credentials: 'omit', signal } as const;
    // A login proxy's redirect is an answer. Across origins, only following it is allowed.
    if (isOwn) return fetch(origin + location.pathname, { ...init, mode: 'no-cors', redirect: 'manual' });
    // Under `Cross-Origin-Resource-Policy`, the browser lets only the second of these have its answer.
    return fetch(`${origin}/`, { ...init, mode: 'no-cors' }).catch(() => fetch(`${origin}/`, init));
  }

  /** One slow endpoint, or one that CORS blocks, says nothing of the link. A request that any server answers does. */
  async function sendProbe(waitMs: number): Promise<void> {
    const sentAt = performance.now();
    const ending = new AbortController();
    const asking = ask(ending.signal).then(
      (): Connection => 'online',
      // COEP or a CSP may refuse the probe of another origin, and let the app's own request pass.
      (): Connection => (!isOwn && link.inFlight && link.state === 'online' ? 'online' : 'offline'),
    );
    const state = await within(waitMs, asking, (): Connection => 'stalled');
    ending.abort();
    probing = undefined;
    if (answeredAt > sentAt) return;
    link.set(state);
    if (state !== 'stalled') return;
    if (performance.now() < askedAt + KEEP_PROBING_MS) probing = sendProbe(PROBE_WAIT_MS);
    for (const listener of link.onStall) listener();
  }

  const link: Link = {
    state: 'online',
    inFlight: 0,
    onStall: new Set(),
    set(state) {
      const previous = link.state;
      if (state === 'online') answeredAt = performance.now();
      link.state = state;
      if (state !== previous) changed(previous);
    },
    isSilentFor: (ms) => link.inFlight > 0 && performance.now() >= answeredAt + ms,
    isStalled() {
      askedAt = performance.now();
      return link.state === 'stalled' && !!probing;
    },
    probe(waitMs = PROBE_WAIT_MS) {
      askedAt = performance.now();
      probing ??= sendProbe(waitMs);
      return probing;
    },
  };
  return link;
}
