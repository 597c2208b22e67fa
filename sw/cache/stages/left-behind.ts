import { after } from '../../../src/link/deadline.js';
import type { AdaptedContext } from '../../kernel/adapted-reads.js';
import { hiddenVary, selectionOf } from '../rules/http/vary.js';
import { isSameOrigin } from '../rules/key.js';
import { type Flight, startFlight } from './flight.js';
import type { Read } from './read.js';

/** A page that asks again within this time is waiting for news, as a long poll is. Later, it just wants the data. */
const REPEAT_WITHIN_MS = 10_000;
/** How long a request that was sent into a stall still gets, once the link is back. */
const GRACE_MS = 2000;
/** In place of a time, for such a request: no repeat takes it over. */
const LOST = -1;

function isRepeatOf(earlier: Read, { context, entry }: Read): boolean {
  const isWholeFetch = ({ request: { method, destination, headers }, isIndirect }: AdaptedContext): boolean =>
    !isIndirect && method !== 'HEAD' && !destination && !headers.has('range');
  return (
    earlier.context.clientId === context.clientId &&
    earlier.entry?.key === entry?.key &&
    [earlier.context, context].every(isWholeFetch)
  );
}

/** Whether one answer does for both: they carry the same headers, and no write came between them. */
function asksTheSame(earlier: Read, later: Read): boolean {
  const [before, now] = [earlier, later].map(
    ({ generation, askedUrl, context }) =>
      `${generation} ${askedUrl} ${selectionOf(hiddenVary(''), context.request.headers)}`,
  );
  return before === now;
}

/** The requests that go on although their page has had a copy. */
export class LeftBehind {
  /** With the time until which a repeat may take each over. */
  readonly #flights = new Map<Flight, number>();

  /** Keeps the worker alive until the answer is stored, and then lets go of what no page will read. */
  add(flight: Flight): void {
    const { read, answer } = flight;
    read.served = true;
    this.#flights.set(flight, performance.now() + REPEAT_WITHIN_MS);
    const finish = async (response?: Response): Promise<void> => {
      if (!this.#flights.delete(flight)) return;
      await read.recorded;
      await response?.body?.cancel().catch(() => {});
    };
    read.context.waitUntil(answer.then(finish, () => finish()));
  }

  /** If a read repeats one that is still in flight, gives that request, or a new one in its place. */
  takeOver(read: Read): Flight | undefined {
    for (const [flight, until] of this.#flights) {
      // Chromium's own cache would make this read wait for the lost one.
      if (until === LOST && flight.read.url === read.url) flight.abort();
      if (performance.now() > until || !isRepeatOf(flight.read, read)) continue;
      this.#flights.delete(flight);
      if (asksTheSame(flight.read, read)) {
        flight.read.served = false;
        return flight;
      }
      flight.abort();
      return startFlight(read);
    }
    return undefined;
  }

  /** What was sent into a stall is probably lost, and holds one of the six connections that a host is allowed. */
  giveUpOn(origin: string): void {
    for (const flight of this.#flights.keys()) {
      if (!isSameOrigin(flight.read.url, `${origin}/`)) continue;
      this.#flights.set(flight, LOST);
      after(GRACE_MS, () => this.#flights.has(flight) && flight.abort());
    }
  }
}
