import { withoutFragment } from '../../src/core/url-parts.js';
import { within } from '../../src/link/deadline.js';
import type { Runtime } from '../kernel/runtime.js';
import { hasExtension, isDownload } from './rules/files.js';
import type { Session } from './session.js';
import { isHtml, type Rest, WAIT_MS } from './shell.js';

declare const self: ServiceWorkerGlobalScope;

const PASSWORD_FIELD = /<input\b[^>]*\btype=["']?password/i;

/** A precached page that could answer a navigation. `isFallback` if the navigation is to another URL. */
export interface AppPage {
  copy: Response;
  isFallback: boolean;
}

async function isReload(request: Request): Promise<boolean> {
  if (request.cache === 'no-cache' || request.cache === 'reload') return true;
  if ('isReloadNavigation' in request) return request.isReloadNavigation === true;
  // WebKit does not mark a reload, but the tab is still at that address.
  const tabs = await self.clients.matchAll();
  return tabs.some(({ url }) => withoutFragment(url) === withoutFragment(request.url));
}

async function asksForPassword(page: Response): Promise<boolean> {
  return PASSWORD_FIELD.test(await within(WAIT_MS, page.clone().text(), () => '').catch(() => ''));
}

/**
 * Makes the function that answers a navigation for which there is a precached page. Where the server may have
 * something else to give, such as a file or a login, it is asked first.
 */
export function createOpenApp(
  { instant, session }: { instant: boolean; session: Session },
  { connection }: Runtime,
): (request: Request, page: AppPage, rest: Rest) => Promise<Response> {
  /** Anything else is the host's own fallback, perhaps of a later version than the precached files, or a failure. */
  async function isOtherThanApp(answer: Response, copy: Response): Promise<boolean> {
    const { type, status, headers } = answer;
    if (type === 'opaqueredirect' || status === 401) return true;
    // Some hosts answer so for every path that is not a file.
    if (status === 403) return session.check();
    if (!answer.ok) return false;
    if (!isHtml(answer) || /attachment/i.test(headers.get('Content-Disposition') ?? '')) return true;
    return (await asksForPassword(answer)) && !(await asksForPassword(copy));
  }

  function comesInTime(url: string, live: Promise<Response>, mayBeFile: boolean): Promise<boolean> {
    // A file may take long to make, so only a stalled link ends the wait for it.
    return connection
      .waitFor(url, live, WAIT_MS)
      .then((inTime) =>
        inTime || !mayBeFile
          ? inTime
          : Promise.race([
              live.then(() => true),
              connection.whenStalled(url, live, WAIT_MS).then(() => false),
            ]),
      );
  }

  return async (request, { copy, isFallback }, rest) => {
    const { url } = request;
    const mayBeFile = isFallback && hasExtension(url);
    if (isFallback && isDownload(url)) return rest();
    const asks = mayBeFile || (isFallback && !instant) || session.hasEnded() || (await isReload(request));
    if (!asks) return copy;

    const live = rest();
    const answer = await comesInTime(url, live, mayBeFile)
      .then((inTime) => (inTime ? live : undefined))
      .catch(() => undefined);
    if (answer && (await isOtherThanApp(answer, copy))) return answer;
    live.then((response) => response.body?.cancel()).catch(() => {});
    return copy;
  };
}
