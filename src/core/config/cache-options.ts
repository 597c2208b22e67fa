import { fields, oneOf, optional, positive } from './check.js';

export type Strategy = 'http' | 'network-first' | 'cache-first' | 'stale-while-revalidate' | 'cache-only';

/** A route's `cache`. */
export type RouteCacheOptions = Strategy | { strategy: Strategy };

export interface RouteCache {
  strategy: Strategy;
}

export function checkRouteCache(value: unknown, path: string): RouteCache {
  const strategy = oneOf('http', 'network-first', 'cache-first', 'stale-while-revalidate', 'cache-only');
  return typeof value === 'string' ? { strategy: strategy(value, path) } : fields(value, path, { strategy });
}

/** The worker's `cache`. */
export interface CacheOptions {
  maxBytes?: number;
  maxEntryBytes?: number;
}

export function checkCache(value: unknown, path: string): Required<CacheOptions> {
  return fields(value, path, {
    maxBytes: optional(positive, 100e6),
    maxEntryBytes: optional(positive, 10e6),
  });
}

/** What an extension may add to the cache. */
export type CacheHooks = Record<string, unknown>;
