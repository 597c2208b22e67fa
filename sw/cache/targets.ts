import { refuse } from '../../src/core/config/check.js';
import type { CacheTarget } from '../../src/link/api/cache.js';
import type { CacheRoute, CacheRuntime, RouteCache } from './options.js';
import { withoutBusters } from './rules/busters.js';
import type { Selector } from './rules/invalidations.js';
import { entryUrl } from './rules/key.js';

export function resolve(reference: string, scope: string): string {
  try {
    return new URL(reference, scope).href;
  } catch {
    return refuse(JSON.stringify(reference), 'is not a URL', 'Give a path or a whole URL');
  }
}

/** Every URL that one of the routes might have filed this one under. */
export function entryUrlsOf(
  url: string,
  { config, scope, now }: CacheRuntime,
  routes: Pick<CacheRoute, 'cache'>[] = config.routes,
): string[] {
  const href = resolve(url, scope);
  return routes.flatMap(({ cache }) => {
    const asked = entryUrl(href, cache?.ignoreParams);
    return cache?.ignoreBusters ? [asked, withoutBusters(asked, now())] : asked;
  });
}

/** The `cache` of the route that a plain GET of this URL takes. */
export function routeCacheOf(url: string, { match }: CacheRuntime): RouteCache | undefined {
  try {
    return (match(new Request(url, { headers: { accept: '*/*' } })) as CacheRoute | undefined)?.cache;
  } catch {
    // A route's own `match` may count on a header that this request lacks.
    return undefined;
  }
}

export function selectorOf(targets: CacheTarget[], runtime: CacheRuntime): Selector {
  const urls = new Set(targets.flatMap(({ url }) => (url ? entryUrlsOf(url, runtime) : [])));
  const prefixes = targets.flatMap(({ prefix }) => (prefix ? resolve(prefix, runtime.scope) : []));
  return ({ url, tags }) =>
    urls.has(url) ||
    prefixes.some((prefix) => url.startsWith(prefix)) ||
    targets.some(({ tag }) => tag && tags.includes(tag));
}
