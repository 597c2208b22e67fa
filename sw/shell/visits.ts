import { isNoStore } from './shell.js';

const MAX_VISITS = 20;
const MAX_HELD_FILES = 50;

/** What one tab was given. It is in memory only, so a worker that was stopped meanwhile knows of none. */
export interface Visit {
  /** `stand-in` is a stored page in place of the server's. `unkept` is a page that is not to be kept. */
  kind: 'live' | 'stand-in' | 'unkept';
  /** The server's HTML, until the page reports that it has loaded. */
  html?: Response;
  /** The `no-store` files that it has not reported yet. The browser's cache has all the others. */
  files: Map<string, Response>;
}

/** The latest visits by client id. Holding on to what a tab got saves asking the server for it again. */
export interface Visits {
  get(clientId: string): Visit | undefined;
  begin(clientId: string, kind: Visit['kind'], html?: Response): Visit;
  noteFile(clientId: string, url: string, response: Response): void;
}

export function createVisits(): Visits {
  const visits = new Map<string, Visit>();
  return {
    get: (clientId) => visits.get(clientId),
    begin(clientId, kind, html) {
      const visit: Visit = { kind, html, files: new Map() };
      visits.set(clientId, visit);
      if (visits.size > MAX_VISITS) visits.delete(visits.keys().next().value as string);
      return visit;
    },
    noteFile(clientId, url, response) {
      const visit = visits.get(clientId);
      // A camera's stream is an image that never ends, and a copy of it would fill the memory.
      const isStream = /^multipart/i.test(response.headers.get('Content-Type') ?? '');
      if (visit?.kind === 'live' && visit.files.size < MAX_HELD_FILES && isNoStore(response) && !isStream)
        visit.files.set(url, response.clone());
    },
  };
}
