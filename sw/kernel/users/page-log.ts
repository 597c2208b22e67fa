import type { Context } from '../../../src/core/stage.js';
import { PAGE_HEADER } from '../../../src/link/protocol.js';
import { isOffline } from '../../../src/stages/surroundings.js';
import { mayBeCached } from '../may-be-cached.js';
import type { Basics } from '../runtime.js';
import type { Login } from './rules/login.js';
import { type Page, pageOf, SCRIPT_LOGIN, showsLogin, withChanged, withOpened } from './rules/pages.js';
import { isLogout, type Kind, kindOf } from './rules/request-kind.js';
import type { SignIns } from './sign-ins.js';
import type { UserStore } from './user-store.js';

declare const self: ServiceWorkerGlobalScope;

/** From twice this many pages, only this many of those that have closed are remembered. Back may restore them. */
const CLOSED_PAGES = 25;

/** Writes down the requests that may change the login cookie, and what became of them. */
export interface PageLog {
  /** A navigation, or a write that no route matches. */
  noticed(request: Request, resultingClientId: string): void;
  /** A routed request goes to the network. */
  sent(context: Context, response: Promise<Response>): void;
  /** The worker answers a navigation. */
  answered(request: Request, clientId: string, response: Promise<Response>): void;
  /** A navigation stays in the worker, for now or for good. */
  heldBack(clientId: string): void;
  /** Grows with every such request, and with every write but a replay that succeeds. */
  count(): number;
}

export function createPageLog(
  { scope, now, waitUntil }: Basics,
  store: UserStore,
  signIns: SignIns,
  askWhoIsSignedIn: () => Promise<unknown>,
): PageLog {
  let count = 0;

  /** Analytics and other sites' APIs are sent no cookie, or only beacons. */
  const mayChangeCookie = ({ url, mode, credentials }: Request): boolean =>
    url.startsWith(new URL('/', scope).href)
      ? credentials !== 'omit'
      : credentials === 'include' && mode === 'cors';

  function edit(change: (pages: Page[], login: Login) => Page[]): void {
    const editing = store.change((login) => {
      const { pages = [] } = login;
      const changed = change(pages, login);
      return changed === pages ? undefined : { pages: changed };
    });
    // Memory has the change all the same, and a storage fault is reported by the requests that it affects.
    waitUntil(editing.catch(() => {}));
  }

  async function dropClosed(): Promise<void> {
    const { pages = [] } = await store.read();
    if (pages.length < 2 * CLOSED_PAGES) return;
    const open = (await self.clients.matchAll()).map(({ id }) => id);
    const lastLogin = pages.findLast(showsLogin);
    const closed = pages
      .slice(0, -CLOSED_PAGES)
      .filter((page) => page !== lastLogin && !open.includes(page.id));
    edit((current) => current.filter(({ id }) => !closed.some((page) => page.id === id)));
  }

  /** What was read between a sign-out and its logout request was read with the last user's cookie. */
  async function eraseIfSignedOut(): Promise<void> {
    const { user, bearers, signedOut } = await store.read();
    if (!user && !bearers && signedOut) await signIns.forgetNobody();
  }

  function open(
    request: Request,
    id: string,
    kind: Kind | undefined,
    before = (pages: Page[]) => pages,
  ): void {
    count++;
    if (isLogout(request)) waitUntil(signIns.turn(eraseIfSignedOut).catch(() => {}));
    if (!kind) return;
    // An app that calls `signIn` tells of a change itself, and only needs the time to do so.
    edit((pages, { namedByPages, user }) =>
      namedByPages || (user && kind === 'login')
        ? withOpened(before(pages), id, isOffline() ? 'page' : kind, now())
        : pages,
    );
    waitUntil(dropClosed().catch(() => {}));
  }

  function end(id: string, changes: (page: Page, login: Login) => Partial<Page> | undefined): void {
    edit((pages, login) => {
      const page = pageOf(pages, id);
      const changed = page && changes(page, login);
      return changed ? withChanged(pages, id, changed) : pages;
    });
  }

  function followScriptLogin(kind: Kind, response: Promise<Response>): void {
    const failed = (): void => end(SCRIPT_LOGIN, () => ({ state: 'failed' }));
    response.then(({ status, redirected, headers }) => {
      if (status >= 400) return failed();
      // A login ends at a page, and a write to an API's own sessions does not.
      const isRedirected = kind === 'form' && redirected && /html/i.test(headers.get('Content-Type') ?? '');
      end(SCRIPT_LOGIN, (page, { namedByPages }) =>
        namedByPages ? { state: 'shown', isRedirected: page.isRedirected || isRedirected } : undefined,
      );
      // htmx shows the next page without its tag. This may also have been no login, so the doubt must end soon.
      if (isRedirected) waitUntil(askWhoIsSignedIn().catch(() => {}));
    }, failed);
  }

  return {
    count: () => count,
    noticed(request, id) {
      if (mayChangeCookie(request))
        open(request, request.mode === 'navigate' ? id : SCRIPT_LOGIN, kindOf(request));
    },
    sent({ request, resultingClientId: id, replay }, response) {
      if (request.method === 'GET' || request.method === 'HEAD' || !mayChangeCookie(request)) return;
      // Any write may be a login. After one that fails, a login may pass unseen before the next attempt.
      response.then(
        ({ ok }) => (ok && replay) || count++,
        () => count++,
      );
      if (id) {
        // It was noticed as it came, and this is no redirect. The outbox may have rebuilt it as a script's request.
        const kind = kindOf(request) === 'login' ? 'login' : 'form';
        open(request, id, kind, (pages) => pages.filter((page) => page.id !== id));
        return;
      }
      const kind = kindOf(request);
      if (kind || isLogout(request)) open(request, SCRIPT_LOGIN, kind);
      if (kind) followScriptLogin(kind, response);
    },
    answered(request, id, response) {
      const failed = (): void => end(id, () => ({ state: 'failed' }));
      response.then((answer) => {
        if (answer.headers.has(PAGE_HEADER)) return failed();
        if (answer.type === 'opaqueredirect') return;
        const source = mayBeCached(request, answer) ? 'server-or-browser' : 'server';
        end(id, (page) => (page.source ? undefined : { source }));
      }, failed);
    },
    heldBack: (id) => end(id, () => ({ kind: 'page', state: 'failed', isRedirected: false })),
  };
}
