import { pageAddress } from './rules/addresses.js';

const MAX_VISITS = 20;
const MAX_UNREPORTED = 500;
const MAX_COPIES = 100;

/** One request of a tab that came past the worker. */
export interface Seen {
  destination: RequestDestination;
  /** Set if the worker handled the answer too. */
  noStore?: boolean;
  /** The answer, where the browser's cache would not give it back. It saves asking the server again. */
  copy?: Response;
}

/** What one tab was given. It is in memory only, so a worker that was stopped meanwhile knows of none. */
export interface Visit {
  clientId: string;
  /**
   * `live` is the server's page, and `stand-in` a stored one in its place. `unkept` is a page that is not to be kept.
   * A page is `unknown` if the worker did not see it open.
   */
  kind: 'live' | 'stand-in' | 'unkept' | 'unknown';
  /** The addresses that the tab was redirected from. */
  redirects: string[];
  /** The pages and the files that the tab has not reported yet, by URL. */
  pages: Map<string, Seen>;
  files: Map<string, Seen>;
  /** The page whose data the tab's router got last, and whether that showed the page to be `no-store`. */
  routerData?: { address: string; noStore: boolean };
  /** Set once the tab has sent a token, after which what its scripts fetch may be a user's own. */
  usesToken?: boolean;
  /** Called when the tab first reports. */
  onReport?: () => void;
}

/** The latest visits, by client id. */
export interface Visits {
  of(clientId: string): Visit;
  begin(clientId: string, kind: Visit['kind']): Visit;
  /** The latest visit that opened this page and has not reported it, as a frame without the tag never does. */
  opening(url: string): Visit | undefined;
  /** What the worker saw of a page that a tab reports. It is given out once. */
  takePage(visit: Visit, url: string): Seen | undefined;
}

export function mayBeCopy({ kind }: Visit): boolean {
  return kind === 'stand-in' || kind === 'unknown';
}

/** Adds to a visit's pages or files, within bounds: a page without the tag never reports. */
export function note(unreported: Map<string, Seen>, url: string, seen: Seen, answer?: Response): void {
  if (unreported.size >= MAX_UNREPORTED && !unreported.has(url)) return;
  const hasRoom = answer && [...unreported.values()].filter(({ copy }) => copy).length < MAX_COPIES;
  unreported.set(url, hasRoom ? { ...seen, copy: answer.clone() } : seen);
}

export function createVisits(): Visits {
  const visits = new Map<string, Visit>();

  function begin(clientId: string, kind: Visit['kind']): Visit {
    // A client keeps its id through redirects.
    const redirects = (clientId && visits.get(clientId)?.redirects) || [];
    const visit: Visit = { clientId, kind, redirects, pages: new Map(), files: new Map() };
    visits.set(clientId, visit);
    if (visits.size > MAX_VISITS) visits.delete(visits.keys().next().value as string);
    return visit;
  }

  const opening = (url: string): Visit | undefined =>
    [...visits.values()].findLast(({ pages }) => pages.has(pageAddress(url)));

  return {
    begin,
    opening,
    of: (clientId) => visits.get(clientId) ?? begin(clientId, 'unknown'),
    takePage(visit, url) {
      const address = pageAddress(url);
      // Safari 15 does not say which client a navigation opens, so its page is filed under another id.
      const mayBeElsewhere = visit.kind === 'unknown' && !('resultingClientId' in FetchEvent.prototype);
      const holder = mayBeElsewhere ? opening(url) : visit;
      const seen = holder?.pages.get(address);
      holder?.pages.delete(address);
      return seen;
    },
  };
}
