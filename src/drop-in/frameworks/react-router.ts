import { withoutQuery } from '../../core/url-parts.js';
import { isSiteDown } from '../../link/site-down.js';
import { type FetchCall, isReceipt, wrapFetch } from './wrap-fetch.js';

/* What a worker cannot do for React Router, because it does not see where the router is going. */

interface Place {
  pathname: string;
  search: string;
  hash: string;
  state: unknown;
}

interface DataRouter {
  basename?: string;
  state: {
    location: Place;
    revalidation: 'idle' | 'loading';
    navigation: {
      state: 'idle' | 'loading' | 'submitting';
      location?: Place;
      formMethod?: string;
      matches?: { route: { id: string } }[];
    };
  };
  subscribe(listener: () => void): unknown;
  navigate(to: string, options: object): unknown;
  dispose(): void;
}

declare const window: Window & {
  __reactRouterDataRouter?: DataRouter;
  __reactRouterManifest?: { routes: Record<string, { module: string }> };
};

const RETRY_MS = 1500;

/** The ids of the routes that were given an empty module. */
const emptyRoutes = new Set<string>();

const pathOf = ({ pathname, search, hash }: Place): string => pathname + search + hash;

/** The address is changed first, so that a reload by the router itself gives the same page as this one. */
function loadDestination(): void {
  const { location: shown, navigation } = window.__reactRouterDataRouter?.state ?? {};
  const to = navigation?.state === 'loading' && navigation.location;
  if (!to || to.pathname === shown?.pathname) return;
  if (to.pathname !== location.pathname) history.pushState(null, '', location.origin + pathOf(to));
  let mayStay = false;
  function noteGuard({ defaultPrevented, returnValue }: BeforeUnloadEvent): void {
    mayStay = defaultPrevented || !!returnValue;
  }
  addEventListener('beforeunload', noteGuard, { once: true });
  location.reload();
  // The router would finish its move too, with a second entry in the history or a second load. But a person who is
  // asked whether to leave, and stays, still needs it.
  if (!mayStay) window.__reactRouterDataRouter?.dispose();
}

/** A whole page would lose what a form's action has returned, so a form's move is left to the router if it can end. */
function onLaterMove(): void {
  const { formMethod = 'GET', matches } = window.__reactRouterDataRouter?.state.navigation ?? {};
  const canBeShown = matches?.every(({ route }) => !emptyRoutes.has(route.id));
  if (formMethod === 'GET' || !canBeShown) loadDestination();
}

/**
 * When a route's module fails to load, the router reloads the page that it shows. So a link does nothing, a prefetch
 * loses what was typed, and one that is made on rendering reloads for ever. An empty module serves a prefetch or a
 * fetcher just as well. It cannot be shown, and the browser never asks for it again, so links now load whole pages.
 *
 * Gives whether `url` is the module of a route.
 */
export function doWithoutModule(url: string): boolean {
  const router = window.__reactRouterDataRouter;
  // Before the router exists, the page is loading its own routes, which it cannot do without.
  if (!router) return false;
  loadDestination();
  router.subscribe(onLaterMove);
  const routes = Object.entries(window.__reactRouterManifest?.routes ?? {});
  const ids = routes.filter(([, { module }]) => url === location.origin + module).map(([id]) => id);
  for (const id of ids) emptyRoutes.add(id);
  return ids.length > 0;
}

/**
 * A `<Form>` takes the tab to its action's address. That is often no page, and relies on a redirect that a queued
 * action has not given yet.
 */
function stayOnPage(actionUrl: string): void {
  const router = window.__reactRouterDataRouter;
  if (!router) return;
  const { location: shown, navigation } = router.state;
  const to = navigation.state === 'submitting' ? navigation.location?.pathname : undefined;
  if (!to || to === shown.pathname || !actionUrl.includes(to.replace(/\/$/, ''))) return;
  const base = router.basename?.replace(/\/$/, '') ?? '';
  router.navigate(pathOf({ ...shown, pathname: shown.pathname.slice(base.length) || '/' }), {
    replace: true,
    state: shown.state,
    preventScrollReset: true,
    defaultShouldRevalidate: false,
  });
}

/** The worker holds such a request until the server is back, but the browser stops a worker after some minutes. */
async function outlastWorker(call: FetchCall): Promise<Response> {
  try {
    return await call.answer;
  } catch (error) {
    const isRevalidating = window.__reactRouterDataRouter?.state.revalidation === 'loading';
    const { controller } = navigator.serviceWorker;
    if (!(error instanceof TypeError && isRevalidating && controller)) throw error;
    if (!(await isSiteDown(controller.scriptURL))) return call.again();
    await new Promise((resolve) => setTimeout(resolve, RETRY_MS));
    return outlastWorker({ ...call, answer: call.again() });
  }
}

export function helpReactRouter(hasShell: boolean): void {
  wrapFetch((call) => {
    const { url, isGet, answer } = call;
    if (!withoutQuery(url).endsWith('.data')) return answer;
    if (isGet) return hasShell ? outlastWorker(call) : answer;
    return answer.then((response) => {
      if (isReceipt(response)) stayOnPage(url);
      return response;
    });
  });
}
