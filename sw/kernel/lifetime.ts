import type { Bus } from '../../src/link/bus.js';

/** Chromium and Firefox both give a worker 30 s after its last event. */
const ASK_EVERY_MS = 10_000;

export interface Lifetime {
  /** Notes an event that is being handled, and returns the `waitUntil` for work that it causes. */
  hold(event: ExtendableEvent): (work: Promise<unknown>) => void;
  /** For work that belongs to no one event. */
  waitUntil(work: Promise<unknown>): void;
  /** Goes on asking for events for this long, for work whose end cannot be seen. It holds up no update. */
  stayFor(ms: number): void;
  /** How long ago the latest event began. */
  idleMs(): number;
}

/**
 * Only an event can keep a worker alive, so work without one borrows the latest. And no event can do so for long:
 * Chromium stops the worker five minutes into one, and Firefox a minute after the last. So while work goes on, the open
 * pages are asked for new events, and each takes the work over from those before it.
 */
export function createLifetime(bus: Bus, report: (error: unknown) => void): Lifetime {
  /** The work that has not settled, each with the function that lets go of its event. */
  const unsettled = new Map<Promise<unknown>, () => void>();
  let latest: ExtendableEvent | undefined;
  let latestAt = 0;
  let staysUntil = 0;
  let willAsk = false;
  let hasAsked = false;

  function moveTo(event: ExtendableEvent | undefined, work: Promise<unknown>): void {
    const releaseOld = unsettled.get(work);
    const released = new Promise<void>((release) => unsettled.set(work, release));
    try {
      event?.waitUntil(released);
      releaseOld?.();
    } catch {
      // The event is over. Until another takes the work, it may stop at any await.
      released.then(releaseOld);
    }
  }

  function askForEventLater(): void {
    if (willAsk) return;
    willAsk = true;
    setTimeout(() => {
      willAsk = false;
      hasAsked = unsettled.size > 0 || performance.now() < staysUntil;
      if (!hasAsked) return;
      bus.emit('busy', undefined);
      askForEventLater();
    }, ASK_EVERY_MS);
  }

  function keepAliveFor(event: ExtendableEvent | undefined, given: Promise<unknown>): void {
    const work = given.catch(report);
    moveTo(event, work);
    work.then(() => {
      unsettled.get(work)?.();
      unsettled.delete(work);
    });
    askForEventLater();
  }

  return {
    hold(event) {
      latest = event;
      latestAt = performance.now();
      if (hasAsked) for (const work of unsettled.keys()) moveTo(event, work);
      hasAsked = false;
      return (work) => keepAliveFor(event, work);
    },
    waitUntil: (work) => keepAliveFor(latest, work),
    stayFor(ms) {
      staysUntil = performance.now() + ms;
      askForEventLater();
    },
    idleMs: () => performance.now() - latestAt,
  };
}
