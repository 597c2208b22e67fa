import type { AdapterRequest } from './adapter-request.js';

/** What is known when a router's request for data has found no server. */
export interface RouterSituation {
  /** Whether the tab shows the page already, so that the router only wants to renew its data. */
  isShown: boolean;
  /** Set just after Back or Forward, when the address has changed ahead of the page. */
  hasMoved?: boolean;
  /** The page as the shell keeps it. It may be of another build than the tab's code. */
  html: string | undefined;
  /** The text of the read's `file`, if the shell has it. */
  file?: string;
}

/**
 * A request of a client-side router. Its answer suits only the code of one build, so it is never stored. What is
 * stored is the page's HTML, which holds its own data and names its own code.
 */
export interface RouterRead {
  /** The address of the page whose data it asks for. Without one, it serves whichever page the tab goes to next. */
  page?: string;
  /** How the URL ends of a stored file from which `offline` can make the answer. */
  file?: string;
  /** Set if nobody waits for it, so that it may simply fail. */
  isPrefetch?: boolean;
  /** Set if other files have such addresses too. Routes then apply, and `replaces` keeps the router's data out. */
  unsure?: boolean;
  /** Set if the server marks this data `no-store` only where it so marks the page. */
  isCachedAsPage?: boolean;
  /**
   * What the router gets in place of a failure. `wait` holds the request until the server is back. With `undefined`
   * it fails, and if the tab moves to the page all the same, the browser loads that as a whole.
   */
  offline?(situation: RouterSituation): Response | 'wait' | undefined;
}

/** How a framework's client-side router fetches the data of pages. */
export interface RouterProtocol {
  /** Parts for `URLPattern` that cover its requests, which must start a worker that has stopped. */
  urls: { pathname?: string; search?: string }[];
  /** Asked of a script's GET to the site's origin, claimed or not. At times only the URL is known. */
  read(request: AdapterRequest): RouterRead | undefined;
  /** `false` if the headers of the answer to a claimed write show that no page has changed. */
  changesPage?(answer: Headers): boolean;
  /**
   * For a framework whose actions have no names: whether a claimed POST may only ask for data. It is then queued only if
   * the person has just done something. No action of such a framework is queued just after they have pressed "Sign out".
   */
  mayBeRead?(request: AdapterRequest): boolean;
}
