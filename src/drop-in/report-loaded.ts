import { withoutFragment, withoutQuery } from '../core/url-parts.js';
import type { PageReport } from '../link/api/shell.js';
import { callWorker } from '../link/call-worker.js';
import { within } from '../link/deadline.js';
import { hasRouter } from '../page/has-router.js';
import { until } from '../page/until.js';
import type { PageUser } from './follow-user.js';
import { describe, isFetch } from './page-resources.js';
import { LOOK_EVERY_MS, watchAddress, watchWrites } from './watch-moves.js';

const KEEP_DEADLINE_MS = 60_000;
const FONT_WAIT_MS = 3000;
const MAX_ENTRIES = 2000;
const TOKENS = 'form[method=post i], input[type=hidden], meta[name*=csrf i]';

function howOpened({ document, performance }: Window): PageReport['opened'] {
  const { referrer } = document;
  const [navigation] = performance.getEntriesByType('navigation') as PerformanceNavigationTiming[];
  return {
    redirected: !!navigation?.redirectCount,
    fromAnotherSite: !!referrer && new URL(referrer).origin !== location.origin,
    holdsToken: !!document.querySelector(TOKENS),
  };
}

type Send = (report: Omit<PageReport, 'resources'>, entries: PerformanceResourceTiming[]) => void;

function sendAs(user: PageReport['user'], ...[report, entries]: Parameters<Send>): void {
  const { controller } = navigator.serviceWorker;
  const whole: PageReport = { ...report, ...describe(entries), user, hasRouter: hasRouter() };
  // The worker reports a failure itself, as an error event.
  if (controller) callWorker(controller, KEEP_DEADLINE_MS, 'keep', [whole]).catch(() => {});
}

function reportFrames(send: Send): void {
  for (const { contentDocument, src } of document.querySelectorAll('iframe')) {
    // A frame of another origin shows no document, and one with the tag reports itself.
    const frame = contentDocument?.defaultView;
    if (!frame || frame.location.href !== src || !src.startsWith('http') || Reflect.has(frame, 'Holdfast'))
      continue;
    const entries = frame.performance.getEntriesByType('resource') as PerformanceResourceTiming[];
    send({ page: withoutFragment(src), first: true, isFrame: true, opened: howOpened(frame) }, entries);
  }
}

/** What the page has loaded so far. `onMore` is told of what follows. */
interface Loading {
  entries(): PerformanceResourceTiming[];
  onMore?(more: PerformanceResourceTiming[]): void;
}

/** Notes what the page loads from now on. Returns the function that starts to report it, once a worker listens. */
export function watchLoading(): (user: PageUser) => Promise<void> {
  const entries: PerformanceResourceTiming[] = [];
  // The browser's own list ends at 250 entries, and any script may empty it.
  const observer = new PerformanceObserver((list) => add(list.getEntries()));
  observer.observe({ type: 'resource', buffered: true });
  const loading: Loading = { entries: () => add(observer.takeRecords()) };

  function add(list: PerformanceEntryList): PerformanceResourceTiming[] {
    const more = list as PerformanceResourceTiming[];
    entries.push(...more);
    // Polling goes on for ever, and only the latest fetches matter.
    while (entries.length > MAX_ENTRIES) entries.splice(Math.max(entries.findIndex(isFetch), 0), 1);
    loading.onMore?.(more);
    return entries;
  }
  return (user) => reportLoaded(loading, user);
}

/**
 * Tells the worker which files this page is made of: once it has loaded, again as it loads more, and for each page
 * that a client-side router goes to.
 */
async function reportLoaded(loading: Loading, user: PageUser): Promise<void> {
  const send: Send = (...told) => sendAs(user.current(), ...told);
  await until([window], 'load', () => document.readyState === 'complete');
  await within(FONT_WAIT_MS, document.fonts.ready, () => {});
  const [navigation] = performance.getEntriesByType('navigation');
  const openedAt = withoutFragment(navigation?.name ?? location.href);
  let page = openedAt;
  let movedAt = 0;
  send({ page, first: true, opened: howOpened(window) }, loading.entries());
  reportFrames(send);

  loading.onMore = (more) => {
    if (more.some((entry) => !isFetch(entry) || /\.\w+$/.test(withoutQuery(entry.name))))
      send({ page, first: false, openedAt }, more);
  };
  document.fonts.addEventListener('loadingdone', () => send({ page, first: false, openedAt }, []));
  watchAddress(page, (address) => {
    const entries = loading.entries();
    const fetches = entries.filter(isFetch);
    const recent = fetches.filter(({ startTime }) => startTime >= movedAt);
    const path = withoutQuery(address);
    // A framework's router asks for a page's data at an address that begins with the page's.
    const isFramework = hasRouter();
    const isForPath = ({ name }: PerformanceEntry): boolean =>
      isFramework ? name.startsWith(path.replace(/\/$/, '')) : withoutQuery(name) === path;
    // A search box or a map writes its state into the query, and is still the same page.
    if (path === withoutQuery(page) && !recent.some(isForPath)) return;
    // After a redirect, as from a form, the browser names only the URL that was asked for.
    const fetched =
      fetches.some(({ name }) => withoutFragment(name) === address) ||
      recent.some(({ redirectEnd }) => redirectEnd > 0);
    page = address;
    movedAt = performance.now() - 2 * LOOK_EVERY_MS;
    send({ page, first: true, moved: { fetched: fetched && !isFramework } }, entries);
  });
  const renew = (): void => send({ page, first: true, moved: { fetched: false } }, loading.entries());
  watchWrites(renew);
  user.onChange = () => hasRouter() && renew();
}
