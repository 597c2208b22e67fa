import { HoldfastError } from '../../../src/core/errors.js';
import { type Context, isRead } from '../../../src/core/stage.js';
import { within } from '../../../src/link/deadline.js';
import { isOffline } from '../../../src/stages/surroundings.js';
import type { Basics, Runtime } from '../runtime.js';
import type { Confirmations, Confirmed } from './confirmations.js';
import { hasNewLoginCookie } from './login-cookies.js';
import { isLoggingInAgain, type Login, mayCarryOldCookie } from './rules/login.js';
import { awaitedForMs, type Page, pageOf, SCRIPT_LOGIN, showsLogin, withChanged } from './rules/pages.js';
import { kindOf } from './rules/request-kind.js';
import type { UserStore } from './user-store.js';

/** A live request has a page waiting for it. */
const REQUEST_WAIT_MS = 2000;
const STORAGE_WAIT_MS = 1000;
const COUNT_WAIT_MS = 5000;

export type Owner = Pick<Context, 'user' | 'ownerInDoubt' | 'namedByToken'>;

/** The three things that are refused while it is in doubt who is signed in. */
export interface Doubts {
  /** Whose a page's request is. `undefined` for a write that must not be stored as anyone's. */
  ownerOf(context: Pick<Context, 'request' | 'clientId' | 'trace'>): Promise<Owner | undefined>;
  mayShowCopy: Runtime['mayShowCopy'];
  /** Waits for the pages that are loading, and has the user confirmed. */
  mayReplay(): Promise<Confirmed>;
}

interface Pieces {
  store: UserStore;
  confirmations: Confirmations;
  isOutOfReach(): Promise<boolean>;
  /** Whether the signed-in user has writes that are still to be sent. */
  hasWaitingWrites(): Promise<boolean>;
}

/** Whether someone else has probably logged in. An app that calls `signIn` would have said so within a short time. */
function suspectsLogin({ namedByPages, user, pages = [] }: Login, now: number): boolean {
  if (namedByPages) return pages.some(showsLogin);
  const reliesOnCookie = !!user && !Object.keys(user.headers).length;
  return reliesOnCookie && pages.some((page) => awaitedForMs(page, now));
}

/** Whether only the server can end such a doubt, as no page is on its way that would. */
function needsAsking(login: Login, now: number): boolean {
  return suspectsLogin(login, now) && !login.pages?.some((page) => awaitedForMs(page, now));
}

function longestAwaitedMs(pages: Page[], now: number): number {
  return Math.max(0, ...pages.map((page) => awaitedForMs(page, now)));
}

/** For how much longer the page that follows a possible login may yet end such a doubt. */
function loginPageDueMs({ namedByPages, pages = [] }: Login, now: number): number {
  const loading = pages.filter((page) => namedByPages && page.id !== SCRIPT_LOGIN && showsLogin(page));
  return longestAwaitedMs(loading, now);
}

export function createDoubts(
  { now, waitUntil, report }: Basics,
  { store, confirmations, isOutOfReach, hasWaitingWrites }: Pieces,
): Doubts {
  const changePage = (clientId: string, changes: Partial<Page>): Promise<void> =>
    store.change(({ pages = [] }) => ({ pages: withChanged(pages, clientId, changes) })).catch(() => {});

  /** After a cookie login, the next page names its user in a message that races with its own first fetches. */
  async function onceNamed(login: Login, clientId: string): Promise<Login | undefined> {
    const page = pageOf(login.pages ?? [], clientId);
    if (page?.state !== 'loading' || page.isExplained) return login;
    const { ranAt = now() } = page;
    if (!page.ranAt) waitUntil(changePage(clientId, { ranAt }));
    const isAwaited = ({ pages = [] }: Login): boolean =>
      awaitedForMs(pageOf(pages, clientId) ?? page, now()) > 0;
    const later = await store.waitOut((current) =>
      isAwaited(current) ? ranAt + REQUEST_WAIT_MS - now() : 0,
    );
    // Offline there has been no login, so the user is the last one.
    if (!isAwaited(later) || isOffline()) return later;
    report(
      new HoldfastError('deadline', 'A page has not named its user.', 'Put the tag first in every page.'),
    );
    return undefined;
  }

  /** Any form that redirects may be a login. With no write waiting there is none to overtake, so nothing is delayed. */
  async function onceRedirected(login: Login): Promise<Login> {
    const dueMs = (current: Login): number => loginPageDueMs(current, now());
    if (!dueMs(login)) return login;
    const mayOvertake = await within(COUNT_WAIT_MS, hasWaitingWrites(), () => true).catch(() => false);
    return mayOvertake ? store.waitOut(dueMs) : store.read();
  }

  /** A write that skipped the outbox could overtake its user's earlier ones, so a page or the server may first name them. */
  async function onceConfirmed(heard: Login, request: Request): Promise<Login> {
    const isPlainWrite = !isRead({ request }) && !kindOf(request);
    if (!isPlainWrite || !heard.user) return heard;
    const login = await onceRedirected(heard);
    if (!needsAsking(login, now()) && !isLoggingInAgain(login, now())) return login;
    await within(REQUEST_WAIT_MS, confirmations.confirm(), () => {}).catch(() => {});
    return store.read();
  }

  return {
    async ownerOf({ clientId, request, trace }) {
      const stored = await store.read();
      // What the cache has for a navigation passes `mayShowCopy`.
      if (request.mode === 'navigate') return { user: stored.user?.id };
      // The page cannot run the script that connects until its earlier scripts and styles have loaded.
      const blocksPage = /^(script|style)$/.test(request.destination);
      const heard =
        stored.namedByPages && clientId && !blocksPage ? await onceNamed(stored, clientId) : stored;
      const login = heard && (await onceConfirmed(heard, request));
      const unowned = request.method === 'GET' ? { user: undefined, ownerInDoubt: true } : undefined;
      if (!login) return unowned;

      const user = login.user?.id;
      const named = login.pages?.find(({ id }) => id === clientId)?.named;
      const isOthersTab = !!named && named !== user;
      if (!isOthersTab && !suspectsLogin(login, now()))
        return { user, ownerInDoubt: !!login.unerased || mayCarryOldCookie(login, clientId, request, now()) };
      trace('user', isOthersTab ? "another user's tab" : 'in doubt after a login');
      if (blocksPage) return { user, ownerInDoubt: true };
      if (!isOthersTab && needsAsking(login, now())) waitUntil(confirmations.confirm().catch(() => {}));
      return unowned;
    },
    async mayShowCopy(clientId, why) {
      const login = await store.read().catch(() => undefined);
      if (!login?.namedByPages) return !!login;
      const { pages = [] } = login;
      const page = pageOf(pages, clientId);
      const ended = why === 'offline' ? withChanged(pages, clientId, { state: 'failed' }) : pages;
      // A server that answers, however slowly, may be about to show someone else's first page.
      const isRefused =
        !!login.user &&
        (ended.some(showsLogin) ||
          (page?.isRedirected && /timeout|error/.test(why)) ||
          (await hasNewLoginCookie(login)) ||
          (why === 'timeout' && !(await isOutOfReach())));
      // The server's own page may have come meanwhile.
      if (isRefused || pageOf((await store.read()).pages ?? [], clientId)?.source?.startsWith('server'))
        return false;
      await within(STORAGE_WAIT_MS, changePage(clientId, { state: 'failed', source: 'copy' }), () => {});
      return true;
    },
    async mayReplay() {
      const awaitedMs = ({ pages = [] }: Login): number => longestAwaitedMs(pages, now());
      await store.waitOut(awaitedMs);
      const confirmed = await confirmations.confirm();
      const login = await store.read();
      return confirmed === 'yes' && (awaitedMs(login) || suspectsLogin(login, now())) ? 'not-yet' : confirmed;
    },
  };
}
