import { type CacheRoute, type CacheRuntime, checkRouteCache, type RouteCache } from '../../options.js';

/** What would serve a URL. */
export interface Target {
  /**
   * A `route` with a cache; one that matches only a navigation's or an `element`'s request; the `shell` of kept pages;
   * or `nothing`, which will do for a page's file.
   */
  by: 'route' | 'element' | 'shell' | 'nothing';
  rules: RouteCache;
  route?: CacheRoute;
  /** A named user's `no-store` answers may be kept. */
  keepsNoStore?: boolean;
}

const DESTINATIONS = ['document', 'image', 'video', 'audio', 'script', 'style', 'font'];

/** No script can make the request of a navigation or an element, so this only looks like one to a route's `match`. */
function asIfFor(destination: string, { url }: Request): Request {
  const mode = destination === 'document' ? 'navigate' : 'no-cors';
  return Object.defineProperties(new Request(url), {
    destination: { value: destination },
    mode: { value: mode },
  });
}

export function targetOf(request: Request, { match, pageKeeper }: CacheRuntime): Target {
  function cachingRoute(asked: Request): CacheRoute | undefined {
    try {
      const route = match(asked) as CacheRoute | undefined;
      return route?.cache && route;
    } catch {
      // A route's own `match` may count on a header that this request lacks.
      return undefined;
    }
  }

  const route = cachingRoute(request);
  if (route?.cache) return { by: 'route', rules: route.cache, route };
  const keeper = pageKeeper(request.url);
  const keepsNoStore = keeper?.keepsNoStore;
  for (const destination of DESTINATIONS) {
    const other = cachingRoute(asIfFor(destination, request));
    if (other?.cache) return { by: 'element', rules: other.cache, route: other, keepsNoStore };
  }
  return { by: keeper ? 'shell' : 'nothing', rules: checkRouteCache('network-first', ''), keepsNoStore };
}
