import { scanHtml } from '../../src/core/html/scan.js';
import { withoutQuery } from '../../src/core/url-parts.js';
import type { PageReport } from '../../src/link/api/shell.js';
import { fromBrowserCache } from '../kernel/browser-cache.js';
import type { AskTrust } from './cache-trust.js';
import { isAction, pageAddress } from './rules/addresses.js';
import { hasShellTag } from './rules/pages.js';
import { cannotStore, isHtml } from './shell.js';
import type { Seen, Visit } from './visits.js';

const NAVIGATION = 'text/html,application/xhtml+xml,application/xml;q=0.9';
const STANDARD_ACCEPT = `${NAVIGATION},*/*;q=0.8`;
const CHROMIUM = 'image/avif,image/webp,image/apng,*/*;q=0.8,application/signed-exchange;v=b3;q=0.7';
/** A page that varies by `Accept` is found only with the header that it was asked for with, which no script is told. */
const ACCEPTS = [
  `${NAVIGATION},image/jxl,${CHROMIUM}`,
  `${NAVIGATION},${CHROMIUM}`,
  STANDARD_ACCEPT,
  'text/html, application/xhtml+xml', // Turbo's
  '*/*',
];

const NOT_SEEN =
  "it may be marked no-store, as the browser's cache does not have it, so it waits for the next visit";

async function lookUp(url: string): Promise<Response | undefined> {
  for (const accept of ACCEPTS) {
    const response = await fromBrowserCache(url, { accept });
    if (response) return response;
  }
  return undefined;
}

/** The browser's cache is passed by, where this could take the place of the fragment that a router expects. */
async function askServer(url: string): Promise<Response> {
  if (isAction(url)) throw cannotStore(url, 'asking for it again may do something');
  return fetch(url, { cache: 'no-store', headers: { accept: STANDARD_ACCEPT } });
}

interface Circumstances {
  trust: AskTrust;
  keepsNoStore: boolean;
  visit: Visit;
}

async function openedPage(
  { page, opened, isFrame, hasRouter }: PageReport,
  { trust, keepsNoStore }: Circumstances,
): Promise<Response | undefined> {
  const cached = await lookUp(page);
  if (cached && (isHtml(cached) || !opened)) return cached;
  const isFrameworks = hasRouter && !isFrame;
  if (isFrameworks && keepsNoStore) return askServer(page);
  if (opened?.holdsToken && !isFrameworks) return undefined;
  // Chromium files a frame, and a page that another site linked to, where the worker does not find them.
  const isHidden = isFrame ? withoutQuery(page).endsWith('.html') : opened?.fromAnotherSite;
  return cached || isHidden || !(await trust()).pages ? askServer(page) : undefined;
}

async function routersPage(
  { page, moved }: PageReport,
  seen: Seen | undefined,
): Promise<Response | undefined> {
  // The router has fetched only data, or nothing, so this is the first request for the page.
  if (!seen && !moved?.fetched) return askServer(page);
  const fetched = seen ? seen.copy : await lookUp(page);
  if (fetched && hasShellTag(scanHtml(await fetched.clone().text()))) return fetched;
  // The router's answer was a fragment. Unless that may have been `no-store`, there is no harm in asking for the whole.
  return (seen ? !seen.noStore : fetched) ? askServer(page) : undefined;
}

/** The HTML of a page that a tab shows. Only a framework's server is asked for an answer that may have been `no-store`. */
export async function htmlOf(
  report: PageReport,
  seen: Seen | undefined,
  circumstances: Circumstances,
): Promise<Response> {
  const { page, moved } = report;
  const { routerData } = circumstances.visit;
  if (routerData?.noStore && routerData.address === pageAddress(page) && !circumstances.keepsNoStore)
    throw cannotStore(page, 'it is marked no-store');
  const response = moved
    ? await routersPage(report, seen)
    : (seen?.copy ?? (await openedPage(report, circumstances)));
  if (!response) throw cannotStore(page, seen?.noStore ? 'it is marked no-store' : NOT_SEEN);
  if (response.ok && !isHtml(response)) throw cannotStore(page, 'it is not HTML');
  return response;
}
