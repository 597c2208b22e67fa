import type { PageFacts } from '../../../../src/link/protocol.js';
import { type Kind, kindOf } from './request-kind.js';

/*
 * A worker cannot see a login that sets an HttpOnly cookie. It sees the requests that may be one, and it hears whom
 * each page was made for. So every such request stays unexplained until a page that was opened after it comes from
 * the server and names its user.
 */

/** A page in scope that lacks the script never connects, so none is waited for longer than this. */
export const CONNECT_WAIT_MS = 15_000;
/** Stands for a login that a script sent, which opens no page. */
export const SCRIPT_LOGIN = 'script';

export interface Page {
  /** Its client id. Safari 15 gives a navigation none, so there it is empty until the page connects. */
  id: string;
  kind: Kind;
  openedAt: number;
  /** When it first made a request of its own. */
  ranAt?: number;
  /** `loading` may yet name a user. `failed` got no answer from the server, and `shown` did. */
  state: 'loading' | 'failed' | 'shown';
  isRedirected?: boolean;
  /** Where its HTML came from, if the worker fetched it. `copy` is one that the worker had stored. */
  source?: 'server' | 'server-or-browser' | 'copy';
  /** The user has been confirmed since it was opened. */
  isExplained?: boolean;
  /** Whom it named, with `null` for nobody. */
  named?: string | null;
}

export function pageOf(pages: Page[], clientId: string): Page | undefined {
  return pages.find(({ id }) => id === clientId) ?? pages.find(({ id }) => id === '');
}

/** Adds a page as the newest. A navigation keeps its id through redirects. */
export function withOpened(pages: Page[], id: string, kind: Kind, openedAt: number): Page[] {
  const before = pages.find((page) => page.id === id);
  // A redirect that follows a failure was the worker's own.
  const isRedirected = !!id && id !== SCRIPT_LOGIN && before?.state === 'loading';
  const page: Page = {
    id,
    kind: isRedirected ? before.kind : kind,
    openedAt,
    state: 'loading',
    isRedirected,
  };
  // The new record must not hide a login that the one which it replaces stood for.
  if (before && showsLogin(before)) Object.assign(page, { kind: 'login', isRedirected: true });
  return [...pages.filter((other) => other !== before), page];
}

export function withChanged(pages: Page[], clientId: string, changes: Partial<Page>): Page[] {
  const changed = pageOf(pages, clientId);
  return changed ? pages.map((page) => (page === changed ? { ...page, ...changes } : page)) : pages;
}

/** Turbo and its like run the tag of a page that they have fetched, if that tag differs from the last. */
export function namesAnew(page: Page | undefined, named: Page['named']): boolean {
  return page?.named !== undefined && page.named !== named;
}

/** Notes whom a page names. One that the worker did not see open, as on a first visit, becomes the newest. */
export function withNamed(pages: Page[], id: string, named: Page['named'], now: number): Page[] {
  const page = pageOf(pages, id);
  if (page && !namesAnew(page, named))
    return withChanged(pages, id, { id, named, state: page.state === 'failed' ? 'failed' : 'shown' });
  return [
    ...pages.filter((other) => other !== page),
    { id, named, kind: 'page', openedAt: now, state: 'shown' },
  ];
}

/** Which URL to ask who is signed in, now that this page has named the user. `known` has served for them so far. */
export function witnessAfter(page: Page | undefined, url: string, known: string | undefined): string {
  // A form's answer or a login link must not be asked for again, and a query may name an action.
  const cameByGet = !page || page.kind === 'page' || page.isRedirected;
  const isPlain =
    cameByGet && kindOf({ method: 'GET', url, mode: 'navigate', destination: 'document' }) === 'page';
  if (!isPlain) return known ?? new URL('/', url).href;
  return (new URL(url).search && known) || url;
}

/** What a page says also holds for those that were opened before it. Without one, all are explained. */
export function withExplained(pages: Page[], clientId?: string): Page[] {
  const last = clientId === undefined ? pages.length : pages.findIndex(({ id }) => id === clientId);
  return pages.map((page, index) => (index > last ? page : { ...page, isExplained: true }));
}

/** For how much longer a page may still name its user; 0 if it will not. */
export function awaitedForMs({ state, isExplained, openedAt, ranAt = openedAt }: Page, now: number): number {
  const isOver = state !== 'loading' || isExplained || Math.abs(now - ranAt) > CONNECT_WAIT_MS;
  return isOver ? 0 : ranAt + CONNECT_WAIT_MS - now;
}

/** Whether the server has probably answered a login or a logout, and no page has said since who is signed in. */
export function showsLogin({ kind, state, isRedirected, isExplained }: Page): boolean {
  if (isExplained) return false;
  return isRedirected ? kind !== 'page' : kind === 'login' && state !== 'failed';
}

/** Whether the user that a page names was signed in just now, at some earlier time, or either. */
export function ageOf(page: Page | undefined, facts: PageFacts): 'new' | 'old' | 'unknown' {
  if (namesAnew(page, facts.named)) return 'new';
  if (page?.source === 'copy' || page?.isExplained) return 'old';
  if (page?.source === 'server') return 'new';
  if (facts.mayBeOld) return 'old';
  return facts.tag?.mayBeCached ? 'unknown' : 'new';
}
