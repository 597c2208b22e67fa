import { within } from '../../src/link/deadline.js';
import type { Runtime } from '../kernel/runtime.js';
import type { KeptPages } from './kept-pages.js';
import { offlinePage } from './offline-page.js';
import { inSameFolder, pageAddress } from './rules/addresses.js';
import { isHtml, isNoStore, type Respond, WAIT_MS } from './shell.js';
import { note, type Visits } from './visits.js';

/** How long the worker stays up for a page whose only copy is in its memory. */
const REPORT_WAIT_MS = 10_000;

type Failure = 'offline' | 'timeout' | 'error';

interface Pieces {
  kept: KeptPages;
  visits: Visits;
  offlineUrl: string | undefined;
  mayKeepNoStore(url: string): boolean;
}

/** Makes the function that answers a navigation: with the server's page, or else with a kept one. */
export function createOpenPage(
  { kept, visits, offlineUrl, mayKeepNoStore }: Pieces,
  { connection, mayShowCopy, waitUntil }: Runtime,
): Respond<Promise<Response>> {
  async function standInFor(url: string, clientId: string, why: Failure): Promise<Response | undefined> {
    const found = await kept.findPage(url);
    if (!found) return undefined;
    const page = inSameFolder(found.url, url) ? found.response : Response.redirect(found.url);
    // A redirect would move the tab away from an address that a slow server may yet answer for.
    if (!page.ok && why !== 'offline' && !connection.isJammed(url)) return undefined;
    return (await mayShowCopy(clientId, why)) ? page : undefined;
  }

  function noteAnswer({ url }: Request, clientId: string, answer: Response): Response {
    // A caching route gives its copy in place of a failure, which the shell then never sees.
    const isFallback = /holdfast; hit;.*detail=/.test(answer.headers.get('Cache-Status') ?? '');
    const visit = visits.begin(clientId, isFallback ? 'stand-in' : 'live');
    if (answer.type === 'opaqueredirect') visit.redirects.push(url);
    if (isFallback || !isHtml(answer)) return answer;

    note(visit.pages, pageAddress(url), { destination: 'document' }, answer);
    if (isNoStore(answer) && mayKeepNoStore(url)) {
      const reported = new Promise<void>((resolve) => {
        visit.onReport = resolve;
      });
      waitUntil(within(REPORT_WAIT_MS, reported, () => {}));
    }
    return answer;
  }

  return async (request, clientId, rest) => {
    const live = rest();
    const spare = (why: Failure): Promise<Response | undefined> => standInFor(request.url, clientId, why);
    // An answer never waits for storage.
    const answeredFirst = live.then(() => undefined);
    const isLate = async (): Promise<boolean> =>
      (await kept.hasPage(request.url)) && !(await connection.waitFor(request.url, live, WAIT_MS));

    let standIn: Response | undefined;
    try {
      if (await Promise.race([answeredFirst, isLate()])) standIn = await spare('timeout');
      if (!standIn && (await live).status >= 500) standIn = await spare('error');
      if (!standIn) return noteAnswer(request, clientId, await live);
    } catch (error) {
      standIn = await spare('offline');
      if (!standIn && offlineUrl && (await mayShowCopy(clientId, 'offline')))
        standIn = await kept.find(offlineUrl);
      if (!standIn && !(error instanceof TypeError)) throw error;
    }
    visits.begin(clientId, 'stand-in');
    return standIn ?? offlinePage(request, await kept.urls());
  };
}
