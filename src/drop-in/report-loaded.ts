import type { PageReport } from '../link/api/shell.js';
import { callWorker } from '../link/call-worker.js';
import { until } from '../page/until.js';

const KEEP_DEADLINE_MS = 60_000;

/** Tells the worker which files this page is made of: once it has loaded, and again as it loads more. */
export async function reportLoaded(): Promise<void> {
  const user = document.querySelector<HTMLElement>('script[data-shell]')?.dataset.user;
  await until([window], 'load', () => document.readyState === 'complete');
  const page = performance.getEntriesByType('navigation')[0]?.name ?? location.href;

  function report(entries: PerformanceEntryList, first: boolean): void {
    const resources = (entries as PerformanceResourceTiming[])
      .filter(
        ({ initiatorType, responseStatus }) =>
          /^(script|link|css|img|other)$/.test(initiatorType) && !(responseStatus >= 400),
      )
      .map(({ name, initiatorType }) => ({
        url: name,
        code: initiatorType === 'script' || /\.(css|m?js)(\?|$)/.test(name),
      }));
    const { controller } = navigator.serviceWorker;
    if (!controller || !(first || resources.length)) return;
    // The worker reports a failure itself, as an error event.
    callWorker(controller, KEEP_DEADLINE_MS, 'keep', [
      { page, first, resources, user } satisfies PageReport,
    ]).catch(() => {});
  }

  report(performance.getEntriesByType('resource'), true);
  new PerformanceObserver((list) => report(list.getEntries(), false)).observe({ type: 'resource' });
}
