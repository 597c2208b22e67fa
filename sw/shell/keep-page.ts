import { userNamedIn } from '../../src/core/html/named-user.js';
import { scanHtml } from '../../src/core/html/scan.js';
import type { PageReport, ShellAttributes } from '../../src/link/api/shell.js';
import type { Runtime } from '../kernel/runtime.js';
import type { KeptPages } from './kept-pages.js';
import { fileToKeep } from './page-files.js';
import { cannotStore, isNoStore } from './shell.js';
import type { Visit } from './visits.js';

const MAX_FILES_PER_PAGE = 500;
const NOT_THEIRS = 'it was made for someone who is not signed in';
const NO_USER = 'it is marked no-store, and no user is named';

/**
 * Makes the function that stores a page which has reported what it loaded. It gives whether the page now opens
 * offline, and rejects with the reason if a page that has just opened cannot be kept.
 */
export function createKeepPage(
  { offline, ignoreNoStore = false }: ShellAttributes,
  kept: KeptPages,
  { scope, user, storeDespite }: Runtime,
): (report: PageReport, visit: Visit) => Promise<boolean> {
  const offlineUrl = offline && new URL(offline, scope).href;
  const rulesOf = (url: string) => storeDespite(new Request(url));
  const keepsNoStore = (url: string, named: PageReport['user']): boolean =>
    (ignoreNoStore && !!named) || !!rulesOf(url)?.ignoreNoStore;

  async function storable(url: string, response: Response, named: PageReport['user']): Promise<Response> {
    const { status, redirected, headers } = response;
    if (status !== 200 || redirected)
      throw cannotStore(url, redirected ? 'it redirects' : `its status is ${status}`);
    if (isNoStore(response) && !keepsNoStore(url, named))
      throw cannotStore(url, ignoreNoStore ? NO_USER : 'it is marked no-store');
    if (/cookie/i.test(headers.get('Vary') ?? '') && !rulesOf(url)?.ignoreVaryCookie && !(await user()))
      throw cannotStore(url, 'it varies by cookie, and no user is named');
    return response;
  }

  /** On a first visit the page came past the worker. Unless it is `no-store`, the browser's cache has it. */
  async function fetchAgain(page: string, named: PageReport['user']): Promise<Response> {
    // Asking the server for a login page again would gain nothing, and may replace the token in its form.
    if (ignoreNoStore && !keepsNoStore(page, named)) {
      return fetch(page, { cache: 'only-if-cached', mode: 'same-origin' }).catch(() => {
        throw cannotStore(page, NO_USER);
      });
    }
    const response = await storable(page, await fetch(page, { cache: 'force-cache' }), named);
    if (named === undefined || !isNoStore(response)) return response;
    // The cookie may have changed since the page was loaded.
    if (userNamedIn(scanHtml(await response.clone().text())) !== named) throw cannotStore(page, NOT_THEIRS);
    return response;
  }

  return async ({ page, first, resources, user: named }, visit) => {
    const isTheirs = async (): Promise<boolean> => named === undefined || named === ((await user()) ?? '');
    const html = first && (await storable(page, visit.html ?? (await fetchAgain(page, named)), named));
    // The second check is for a change of user while it opened. A later one erases what is written.
    const writer = (await isTheirs()) && (await kept.open());
    if (!writer || !(await isTheirs())) {
      if (first) throw cannotStore(page, NOT_THEIRS);
      return false;
    }
    const files = html ? [] : writer.filesOf(page);
    if (!files) return false;

    const wanted = resources
      .filter(({ url }) => !files.includes(url))
      .sort((a, b) => Number(b.code) - Number(a.code))
      .slice(0, MAX_FILES_PER_PAGE - files.length);
    const fetched = await Promise.all(
      wanted.map(async (file) => {
        const seen = visit.files.get(file.url);
        visit.files.delete(file.url);
        return { url: file.url, response: await fileToKeep(file, seen, keepsNoStore(file.url, named)) };
      }),
    );
    await Promise.all(fetched.map(({ url, response }) => response && writer.putFile(url, response)));
    await writer.list(page, [...files, ...wanted.map(({ url }) => url)]);

    // The HTML goes in last, so that a stored page never lacks its own code.
    if (html) {
      await writer.putPage(page, html);
      await writer.sweep(offlineUrl ? [offlineUrl] : []);
      if (offlineUrl && offlineUrl !== page) {
        const response = await fetch(offlineUrl, { cache: 'no-cache' });
        await writer.putPage(offlineUrl, await storable(offlineUrl, response, named));
      }
    }
    return !writer.isErased();
  };
}
