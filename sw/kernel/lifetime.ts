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
  /** The work that has not settled, each with the event that waits for it, if any does. */
  const unsettled = new Map<Promise<unknown>, { event: ExtendableEvent; release(): void } | undefined>();
  let latest: ExtendableEvent | undefined;
  let latestAt = 0;
  let staysUntil = 0;
  let willAsk = false;
  let hasAsked = false;

  /** Has `event` wait for the work in place of any other. False if the event is over. */
  function moveTo(event: ExtendableEvent, work: Promise<unknown>): boolean {
    let release = (): void => {};
    try {
      event.waitUntil(
        new Promise<void>((resolve) => {
          release = resolve;
        }),
      );
    } catch {
      return false;
    }
    unsettled.get(work)?.release();
    unsettled.set(work, { event, release });
    return true;
  }

  /** An event that waits for other work is still open. */
  function newestOpen(): ExtendableEvent | undefined {
    return [...unsettled.values()].findLast(Boolean)?.event;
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
    if (!event || !moveTo(event, work)) {
      const open = newestOpen();
      // With no event at all, the work may stop at any await until a later one takes it.
      if (!open || !moveTo(open, work)) unsettled.set(work, undefined);
    }
    work.then(() => {
      unsettled.get(work)?.release();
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
