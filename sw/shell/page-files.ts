import { withoutFragment, withoutQuery } from '../../src/core/url-parts.js';
import type { FontFaceReport, PageReport } from '../../src/link/api/shell.js';
import { fromBrowserCache } from '../kernel/browser-cache.js';
import { type AskTrust, isThisScript } from './cache-trust.js';
import { filesNamedIn, isBuiltFile, isFont, isJsonp } from './rules/files.js';
import { loadedBy } from './rules/style-sheets.js';
import { cannotStore, isCode, isGone, isHtml, isNoStore, isOwn } from './shell.js';
import type { Seen, Visit } from './visits.js';

export interface PageFile {
  url: string;
  /** A script or a style sheet. */
  code?: boolean;
  font?: boolean;
  /** A script fetched it, so it may be a user's data and no part of the app. */
  data?: boolean;
  /** The page's markup names it, and the tab has not loaded it. */
  unloaded?: boolean;
  seen?: Seen;
}

/** What the page lists and what the worker saw it ask for, code first. Each knows of files that the other does not. */
export function filesOf({ resources }: PageReport, visit: Visit): PageFile[] {
  const files = new Map<string, PageFile>();
  for (const { url, code } of resources) files.set(withoutFragment(url), { url: withoutFragment(url), code });
  for (const [url, seen] of visit.files) {
    const font = seen.destination === 'font';
    // A file that is still on its way is reported when it has come. A font may never be.
    if (!files.has(url) && !font) continue;
    files.set(url, { url, code: isCode(seen.destination), font, seen });
    visit.files.delete(url);
  }
  return [...files.values()].sort((a, b) => Number(b.code) - Number(a.code));
}

/** Of another origin's files, only code and fonts are. */
export function isWorthKeeping({ url, code, font }: PageFile): boolean {
  return isOwn(url) || (!isJsonp(url) && (!!code || !!font || isFont(url)));
}

function fetchAgain(url: string, mode: RequestMode = 'cors'): Promise<Response | undefined> {
  return fetch(url, { cache: 'force-cache', mode }).catch(() => undefined);
}

async function ownFile(
  { url, code, unloaded, seen }: PageFile,
  trust: AskTrust,
): Promise<Response | undefined> {
  if (seen?.noStore) return undefined;
  if (seen?.noStore === false || unloaded || isThisScript(url) || isBuiltFile(url)) return fetchAgain(url);
  const cached = await fromBrowserCache(url);
  // A script or a font is hardly ever good for one use only. An image may be a captcha.
  const isStatic = code || isFont(url) || /\.m?js$/.test(withoutQuery(url));
  return cached ?? (isStatic && !(await trust()).code ? fetchAgain(url) : undefined);
}

/** The browser's cache cannot be searched for another origin, but is asked first, and nearly always has the file. */
async function foreignFile({ url, code }: PageFile): Promise<Response | undefined> {
  // An opaque response takes megabytes of quota, which only code is worth.
  return (await fetchAgain(url)) ?? (code ? fetchAgain(url, 'no-cors') : undefined);
}

function isPersonal({ headers }: Response): boolean {
  return (
    /private/i.test(headers.get('Cache-Control') ?? '') ||
    /cookie|authorization/i.test(headers.get('Vary') ?? '')
  );
}

/** The copy to keep of one of a page's files, if it is to be kept. Rejects if the page could not run without it. */
export async function fileToKeep(
  file: PageFile,
  keepsNoStore: boolean,
  trust: AskTrust,
): Promise<Response | undefined> {
  const { url, code = false, data, seen } = file;
  const response = seen?.copy ?? (await (isOwn(url) ? ownFile(file, trust) : foreignFile(file)));
  // HTML that a page has prefetched would otherwise open as a page, without its own files.
  if (response && !isGone(response, code) && !isHtml(response) && response.status !== 206) {
    const isAllowed = code || ((keepsNoStore || !isNoStore(response)) && !(data && isPersonal(response)));
    return isAllowed ? response : undefined;
  }
  if (!code || !isOwn(url)) return undefined;
  throw cannotStore(
    url,
    response ? 'it is gone' : "the browser's cache does not have it, so it waits for the next visit",
  );
}

/** The files that this one has loaded where the page cannot see it: in a web worker, or another origin's style sheet. */
export async function filesBehind(
  file: PageFile,
  response: Response,
  fonts: FontFaceReport[],
): Promise<PageFile[]> {
  const type = response.headers.get('Content-Type') ?? '';
  const base = response.url || file.url;
  if (!isOwn(file.url)) {
    if (!/css/.test(type)) return [];
    const loaded = loadedBy(await response.clone().text(), base, fonts);
    return loaded.map(({ url, code }) => ({ url: withoutFragment(url), code, font: !code }));
  }
  // A script that the page does not count as its code is a worker's. Names that it never loaded are in no cache.
  if (file.code || file.data || isThisScript(file.url) || !/javascript/.test(type)) return [];
  return filesNamedIn(await response.clone().text(), base).map((url) => ({ url }));
}
