export interface Lifetime {
  /** Notes an event that is being handled, and returns the `waitUntil` for work that it causes. */
  hold(event: ExtendableEvent): (work: Promise<unknown>) => void;
  /** For work that belongs to no one event. */
  waitUntil(work: Promise<unknown>): void;
}

/** Only an event can keep a worker alive, so work without one borrows the latest. */
export function createLifetime(report: (error: unknown) => void): Lifetime {
  let latest: ExtendableEvent | undefined;

  function extend(event: ExtendableEvent | undefined, work: Promise<unknown>): void {
    const settled = work.catch(report);
    try {
      event?.waitUntil(settled);
    } catch {
      // The event is over. The work goes on for as long as the worker does, and may stop at any await.
    }
  }

  return {
    hold(event) {
      latest = event;
      return (work) => extend(event, work);
    },
    waitUntil: (work) => extend(latest, work),
  };
}
