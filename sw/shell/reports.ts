import { withoutFragment } from '../../src/core/url-parts.js';
import type { PageReport } from '../../src/link/api/shell.js';
import { within } from '../../src/link/deadline.js';
import { inTurn } from '../../src/link/in-turn.js';
import type { Runtime } from '../kernel/runtime.js';
import type { KeepPage } from './keep-page.js';
import type { KeptPages } from './kept-pages.js';
import type { Renewals } from './renewals.js';
import { pageAddress } from './rules/addresses.js';
import type { Visit, Visits } from './visits.js';

/** A file that never comes holds up the next report for no longer than this. */
const TURN_MS = 30_000;

interface Pieces {
  kept: KeptPages;
  visits: Visits;
  renewals: Renewals;
  isPage(url: string): boolean;
  keepPage: KeepPage;
}

/** Makes the function that takes a tab's report, and keeps the page if that is worth trying. One runs at a time. */
export function createTakeReport(
  { kept, visits, renewals, isPage, keepPage }: Pieces,
  { bus }: Runtime,
): (clientId: string, report: PageReport) => Promise<void> {
  const turn = inTurn();

  async function takeMove(report: PageReport, visit: Visit): Promise<boolean> {
    const address = pageAddress(report.page);
    const seen = visits.takePage(visit, address);
    const costsRequest = seen ? !seen.copy && !seen.noStore : !report.moved?.fetched;
    if (costsRequest && !(await renewals.isDue(report, visit))) return false;
    try {
      const isKept = await keepPage(report, visit, seen);
      renewals.done(report);
      if (visit.kind === 'unkept') visit.kind = 'live';
      return isKept;
    } catch (error) {
      // A single-page app moves between its pages offline too.
      if (error instanceof TypeError) return false;
      if (costsRequest) renewals.failed(report);
      throw error;
    }
  }

  async function takeLoad(report: PageReport, visit: Visit): Promise<boolean> {
    if (visit.kind === 'stand-in' || visit.kind === 'unkept') return false;
    try {
      return await keepPage(report, visit, report.first ? visits.takePage(visit, report.page) : undefined);
    } catch (error) {
      // What it loads later must not replace the files of an earlier copy.
      if (report.first) visit.kind = 'unkept';
      throw error;
    }
  }

  /** A frame is a part of its page, so nothing is announced of it. */
  async function takeFrame(report: PageReport, parent: Visit): Promise<boolean> {
    if (parent.kind === 'stand-in' || parent.kind === 'unkept') return false;
    const visit = visits.opening(report.page) ?? (parent.kind === 'unknown' ? parent : undefined);
    if (visit) await keepPage(report, visit, visits.takePage(visit, report.page)).catch(() => {});
    return false;
  }

  async function take(visit: Visit, report: PageReport): Promise<void> {
    const { first, moved, isFrame, openedAt } = report;
    // Where a router has gone to a page that is not kept, what it loads still belongs to the app.
    const page = !first && openedAt && !(await kept.has(pageAddress(report.page))) ? openedAt : report.page;
    const takeIt = isFrame ? takeFrame : moved ? takeMove : takeLoad;
    if (isPage(page) && (await takeIt({ ...report, page }, visit))) bus.emit('shell-kept', { url: page });
  }

  return (clientId, report) => {
    const visit = visits.of(clientId);
    visit.onReport?.();
    return turn(() =>
      within(TURN_MS, take(visit, { ...report, page: withoutFragment(report.page) }), () => {}),
    );
  };
}
