import type { EarlyRead } from '../link/api/cache.js';
import { after } from '../link/deadline.js';

/** A request that is still under way after this long is a stream or a long poll. */
const LISTEN_MS = 30_000;

/** What the tag has seen of the page's requests, by URL. `false` is one whose answer must not be stored. */
export const observedReads = new Map<string, EarlyRead['sent'] | false>();

/**
 * On a first visit, the page's first reads come past the worker. Call this before registering. It returns the function
 * that starts to report them, so that the worker can store their answers after all.
 */
export function watchEarlyReads(): (report: (reads: EarlyRead[]) => void) => void {
  const { serviceWorker } = navigator;
  let controlledAt = serviceWorker.controller ? 0 : Infinity;
  serviceWorker.addEventListener('controllerchange', () => {
    controlledAt = Math.min(controlledAt, performance.now());
  });

  function earlyRead({ name, startTime, initiatorType }: PerformanceResourceTiming): EarlyRead | [] {
    const sent = observedReads.get(name);
    const isEarly = startTime < controlledAt && /^(fetch|xmlhttprequest)$/.test(initiatorType);
    return isEarly && sent !== false ? { url: name, sent } : [];
  }

  return (report) => {
    if (!controlledAt) return;
    const observer = new PerformanceObserver((list) => {
      const reads = (list.getEntries() as PerformanceResourceTiming[]).flatMap(earlyRead);
      if (reads.length) report(reads);
    });
    observer.observe({ type: 'resource', buffered: true });
    after(LISTEN_MS, () => observer.disconnect());
  };
}
