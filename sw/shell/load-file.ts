import { withoutFragment } from '../../src/core/url-parts.js';
import { within } from '../../src/link/deadline.js';
import { lacksBrowserCache } from '../kernel/browser-cache.js';
import { takesEmptyModule, tellTab } from '../kernel/router-tab.js';
import type { Runtime } from '../kernel/runtime.js';
import type { KeptPages } from './kept-pages.js';
import { isCode, isGone, isNoStore, isOwn, type Respond, type Rest, WAIT_MS } from './shell.js';
import { mayBeCopy, note, type Visit, type Visits } from './visits.js';

export const FILE_DESTINATIONS: RequestDestination[] = [
  'script',
  'style',
  'font',
  'image',
  'manifest',
  'worker',
  'sharedworker',
  'audioworklet',
];

/** Whether the browser's cache would not give this answer back to the worker, whose requests have other headers. */
function needsHolding(response: Response): boolean {
  const { headers } = response;
  // A camera's stream is an image that never ends, and a copy of it would fill the memory.
  if (/^multipart/i.test(headers.get('Content-Type') ?? '')) return false;
  return (
    isNoStore(response) ||
    // The redirect's own headers are hidden, and may have said `no-store`.
    response.redirected ||
    lacksBrowserCache() ||
    /accept(?!-)|origin|cookie|\*/i.test(headers.get('Vary') ?? '')
  );
}

/** Nothing is known of an opaque answer, so it replaces only a copy like itself, or one that must not be asked for again. */
function replacesKept(copy: Response | undefined): boolean {
  return !!copy && (copy.type === 'opaque' || isNoStore(copy));
}

/** False if the body breaks off, or nothing of it comes for a while. Code is of no use until it is whole. */
async function arrivesWhole(response: Response): Promise<boolean> {
  const reader = response.clone().body?.getReader();
  while (reader) {
    const chunk = await within(WAIT_MS, reader.read(), () => undefined).catch(() => undefined);
    if (chunk?.done) break;
    if (chunk) continue;
    reader.cancel().catch(() => {});
    return false;
  }
  return true;
}

function emptyModule(): Response {
  return new Response('', { headers: { 'Content-Type': 'text/javascript', 'Cache-Control': 'no-store' } });
}

/** Makes the function that answers a page's request for a file, or leaves it to the browser. */
export function createLoadFile(
  { kept, visits, isAppData }: { kept: KeptPages; visits: Visits; isAppData(url: string): boolean },
  { connection, match }: Runtime,
): Respond {
  const handedBack = new Set<string>();

  /**
   * The worker's `fetch` is bound by `connect-src`, and the page's request by `img-src` or the like, which may allow
   * more. After a redirect to the same URL, the request comes once more, and is then left to the browser.
   */
  function handBack({ url }: Request): Response {
    handedBack.add(url);
    return Response.redirect(url, 307);
  }

  /** The kept copy, if the live answer is late, or is not the file. */
  async function copyInPlaceOf(request: Request, live: Promise<Response>): Promise<Response | undefined> {
    const { url, destination } = request;
    if (await connection.waitFor(url, live, WAIT_MS)) {
      const response = await live;
      const isGood = isCode(destination)
        ? !isGone(response, true) && (await arrivesWhole(response))
        : response.status < 500;
      if (isGood) return undefined;
    }
    const copy = await kept.find(url);
    // The abandoned answer would hold on to one of the browser's six connections.
    if (copy) live.then((response) => response.body?.cancel()).catch(() => {});
    return copy;
  }

  async function load(request: Request, clientId: string, rest: Rest): Promise<Response> {
    const { url, destination } = request;
    const visit = visits.of(clientId);
    // A kept page gets the files that were kept with it.
    const first =
      (visit.kind === 'stand-in' || connection.isJammed(url)) && (await kept.find(url, mayBeCopy(visit)));
    if (first) return first;

    const live = rest();
    try {
      const isKept = kept.lists(url) ?? (await Promise.race([live.then(() => false), kept.has(url)]));
      const copy = isKept && (await copyInPlaceOf(request, live));
      if (copy) return copy;
      const response = await live;
      const isOpaque = response.type === 'opaque';
      const holds = isOpaque ? replacesKept(await kept.find(url)) : needsHolding(response);
      // An image that was redirected to another origin may be a captcha or a counter, and its headers are hidden.
      const seen = { destination, noStore: isOpaque ? !isCode(destination) : isNoStore(response) };
      if (visit.kind !== 'stand-in')
        note(visit.files, withoutFragment(url), seen, holds ? response : undefined);
      return response;
    } catch (error) {
      const copy = await kept.find(url, mayBeCopy(visit));
      if (copy) return copy;
      if (destination === 'script' && isOwn(url)) {
        if (request.mode === 'cors' && (await takesEmptyModule(clientId, url))) return emptyModule();
        await tellTab(clientId, { holdfast: 'no-code' });
      }
      if (navigator.onLine && destination && !match(request)) return handBack(request);
      throw error;
    }
  }

  /** Data is answered for only in a page that may itself be a copy. Elsewhere the app is told of a failure. */
  function isOursToLoad(request: Request, visit: Visit): boolean {
    if (request.destination) return isOwn(request.url) || !!kept.lists(request.url);
    if (!isOwn(request.url)) return false;
    return lacksBrowserCache() || (mayBeCopy(visit) && kept.lists(request.url, true) !== false);
  }

  return (request, clientId, rest) => {
    const { url, destination, headers } = request;
    if (headers.has('Authorization')) visits.of(clientId).usesToken = true;
    const isData = !destination && isAppData(url) && !headers.has('Authorization') && !match(request);
    // Older browsers refuse a static route that names the destination of a JSON module.
    const isFile = [...FILE_DESTINATIONS, 'json'].includes(destination);
    if (!(isData || isFile) || headers.has('Range')) return undefined;
    if (handedBack.delete(url) || (destination === 'image' && !isOwn(url))) return undefined;

    const visit = visits.of(clientId);
    if (destination && visit.kind !== 'stand-in') note(visit.files, withoutFragment(url), { destination });
    if (isOursToLoad(request, visit)) return load(request, clientId, rest);
    if (!destination || match(request) || kept.lists(url) !== undefined) return undefined;
    // A worker that has just started does not know yet what it has kept.
    const isKept = within(WAIT_MS / 4, kept.has(url), () => false);
    return isKept.then((yes) => (yes ? load(request, clientId, rest) : handBack(request)));
  };
}
