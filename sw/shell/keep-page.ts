import { isLoginUrl } from '../../src/core/html/login-page.js';
import { userNamedIn } from '../../src/core/html/named-user.js';
import { type Page, scanHtml } from '../../src/core/html/scan.js';
import { withoutFragment } from '../../src/core/url-parts.js';
import type { PageReport, ShellAttributes } from '../../src/link/api/shell.js';
import { tellTab } from '../kernel/router-tab.js';
import type { Runtime } from '../kernel/runtime.js';
import { type AskTrust, cacheTrustFor } from './cache-trust.js';
import type { KeptPages, PageWriter } from './kept-pages.js';
import { filesBehind, filesOf, fileToKeep, isWorthKeeping, type PageFile } from './page-files.js';
import { htmlOf } from './page-html.js';
import { isAnotherName, pageAddress } from './rules/addresses.js';
import { frameworkFilesIn } from './rules/framework-files.js';
import { ownCodeIn } from './rules/pages.js';
import { cannotStore, isNoStore, isOwn } from './shell.js';
import type { Seen, Visit } from './visits.js';

const MAX_FILES_PER_PAGE = 500;
const NOT_THEIRS = 'it was made for someone who is not signed in';
const NO_USER = 'it is marked no-store, and no user is named';

export type KeepPage = (report: PageReport, visit: Visit, seen: Seen | undefined) => Promise<boolean>;

/** A file server adds a slash to the address of a prerendered page, which a router shows without one. */
function isSamePage(reached: string, asked: string): boolean {
  const address = pageAddress(asked);
  return [address, address.replace(/\?|$/, '/$&')].includes(pageAddress(reached));
}

/**
 * Makes the function that stores a page which has reported what it loaded. It gives whether the page now opens
 * offline, and rejects with the reason if a page that has just opened cannot be kept.
 */
export function createKeepPage(
  { offline, ignoreNoStore = false }: ShellAttributes,
  { kept, isAppData }: { kept: KeptPages; isAppData(url: string): boolean },
  { scope, user, storeDespite, match }: Runtime,
): KeepPage {
  const offlineUrl = offline && new URL(offline, scope).href;
  const rulesOf = (url: string) => storeDespite(new Request(url));
  const keepsNoStore = (url: string, named: PageReport['user']): boolean =>
    (ignoreNoStore && !!named) || !!rulesOf(url)?.ignoreNoStore;

  async function storable(url: string, response: Response, named: PageReport['user']): Promise<Response> {
    const { status, redirected, headers } = response;
    if (status !== 200 || (redirected && !isSamePage(response.url, url)))
      throw cannotStore(url, redirected ? 'it redirects' : `its status is ${status}`);
    if (isNoStore(response) && !keepsNoStore(url, named))
      throw cannotStore(url, ignoreNoStore ? NO_USER : 'it is marked no-store');
    if (/cookie/i.test(headers.get('Vary') ?? '') && !rulesOf(url)?.ignoreVaryCookie && !(await user()))
      throw cannotStore(url, 'it varies by cookie, and no user is named');
    return response;
  }

  /** Reads HTML that is not the very answer that opened the tab. The cookie may have changed between the two. */
  async function readChecked(html: Response, report: PageReport, { clientId }: Visit): Promise<Page> {
    const { page, user: named, moved, hasRouter } = report;
    const markup = scanHtml(await html.clone().text());
    const theirs = userNamedIn(markup) ?? (isNoStore(html) ? undefined : named);
    // A tab that opened on a prerendered page names nobody, though the pages that it moves to do.
    if (theirs === named || (named === undefined && theirs === ((await user()) ?? ''))) return markup;
    // This has just come from the server, and a framework may leave the tag as it was before a logout.
    if (hasRouter && moved && theirs !== undefined)
      await tellTab(clientId, { holdfast: 'other-user', user: theirs, was: named });
    throw cannotStore(page, NOT_THEIRS);
  }

  function wantedBy(report: PageReport, visit: Visit, named: string[]): PageFile[] {
    const data = ((!visit.usesToken && report.fetched) || [])
      .filter((url) => isOwn(url) && isAppData(url) && !match(new Request(url)))
      .map((url) => ({ url: withoutFragment(url), data: true, seen: visit.files.get(url) }));
    return [...filesOf(report, visit), ...named.map((url) => ({ url, code: true, unloaded: true })), ...data];
  }

  /** Stores the files, and those behind them. Gives the page's list with them added. */
  async function putFiles(
    writer: PageWriter,
    report: PageReport,
    { wanted, listed, trust }: { wanted: PageFile[]; listed: string[]; trust: AskTrust },
  ): Promise<string[]> {
    const tried = new Set(listed);
    const found = new Map<string, Response | undefined>();

    async function gather(file: PageFile): Promise<void> {
      if (!isWorthKeeping(file) || tried.has(file.url) || tried.size >= MAX_FILES_PER_PAGE) return;
      tried.add(file.url);
      // The page that a router came from has stored most of them.
      if (report.moved && kept.lists(file.url)) return void found.set(file.url, undefined);
      const response = await fileToKeep(file, keepsNoStore(file.url, report.user), trust);
      // An earlier copy is better than none.
      if (response || kept.lists(file.url)) found.set(file.url, response);
      if (response) await Promise.all((await filesBehind(file, response, report.fonts ?? [])).map(gather));
    }

    await Promise.all(wanted.map(gather));
    await Promise.all([...found].map(([url, response]) => response && writer.putFile(url, response)));
    return [...listed, ...found.keys()];
  }

  /** The addresses that led to a page. Where the worker did not see which did, the site's front door is likely. */
  function otherNamesOf({ page, opened, moved }: PageReport, visit: Visit): string[] {
    if (moved || isLoginUrl(page)) return [];
    const names = visit.kind === 'unknown' && opened?.redirected ? [scope] : visit.redirects;
    return names.filter(isAnotherName).map(pageAddress);
  }

  return async (report, visit, seen) => {
    const { page, first, user: named } = report;
    const address = pageAddress(page);
    const isTheirs = async (): Promise<boolean> => named === undefined || named === ((await user()) ?? '');
    const trust = cacheTrustFor(report);
    const found = first
      ? await htmlOf(report, seen, { trust, keepsNoStore: keepsNoStore(page, named), visit })
      : undefined;
    const isTabsOwn = visit.kind === 'live' && seen?.destination === 'document';
    // It is read even if it may not be kept, since it may tell of a login.
    const markup = found?.ok && !isTabsOwn ? await readChecked(found, report, visit) : undefined;
    const html = found && (await storable(page, found, named));
    // The second check is for a change of user while it opened. A later one erases what is written.
    const writer = (await isTheirs()) && (await kept.open());
    if (!writer || !(await isTheirs())) {
      if (first) throw cannotStore(page, NOT_THEIRS);
      return false;
    }
    const listed = html ? [] : writer.filesOf(address);
    if (!listed) return false;

    const code =
      html && markup && (report.moved || report.hasRouter) ? ownCodeIn(markup, page, html.headers) : [];
    const unseen = html && report.hasRouter ? frameworkFilesIn(await html.clone().text(), page) : [];
    const wanted = [
      ...unseen.map((url) => ({ url, data: true, unloaded: true })),
      ...wantedBy(report, visit, code),
    ];
    const files = await putFiles(writer, report, { wanted, listed, trust });
    if (!html && files.length === listed.length) return false;
    const names = html ? await writer.putRedirects(otherNamesOf(report, visit), address) : [];
    await writer.list(address, [...files, ...names]);

    // The HTML goes in last, so that a stored page never lacks its own code.
    if (html) {
      await writer.putPage(address, html);
      await writer.sweep(offlineUrl ? [offlineUrl] : []);
      if (offlineUrl && offlineUrl !== address && !report.moved && !report.isFrame) {
        const response = await fetch(offlineUrl, { cache: 'no-cache' });
        await writer.putPage(offlineUrl, await storable(offlineUrl, response, named));
      }
    }
    return !writer.isErased();
  };
}
