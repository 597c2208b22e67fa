import {
  demand,
  fields,
  flag,
  list,
  nonNegative,
  oneOf,
  oneOrMany,
  optional,
  positive,
  text,
} from '../../src/core/config/check.js';
import type { Extension } from '../../src/core/extension.js';
import type { CacheTarget } from '../../src/link/api/cache.js';
import type { Config, FeatureOptions, Route } from '../kernel/options.js';
import type { Runtime } from '../kernel/runtime.js';

export type Strategy = 'http' | 'network-first' | 'cache-first' | 'stale-while-revalidate' | 'cache-only';

/** A route's `cache` with its defaults filled in. docs/reference/caching.md explains each. */
export interface RouteCache {
  strategy: Strategy;
  /** How long a copy is fresh, whatever the server says. */
  ttlMs: number | undefined;
  /** How long a stale copy may still be served. Default: 7 days. */
  maxStaleMs: number;
  /** How long to wait for the network when a copy could stand in. Default: 5 s; for `http`, no limit. */
  timeoutMs: number;
  /** Query parameters that do not change the answer: all, or these names. A name may end in `*`. */
  ignoreParams: boolean | string[];
  /** Offline, a read with a cache buster such as `_=<time>` gets the copy that was fetched with another. Default: true. */
  ignoreBusters: boolean;
  /** What a write does to the copies that it outdates. Default: `stale`; for `http`, `erase`. */
  onWrite: 'stale' | 'erase';
  /** Tags for every entry of the route, to invalidate them by. */
  tags: string[];
  /** The answers are the same for everyone: one copy serves all users, and outlives a sign-out. */
  shared: boolean;
  /** Stores responses that are marked `no-store`. */
  ignoreNoStore: boolean;
  /** Stores responses that vary by cookie, even while no user is named. */
  ignoreVaryCookie: boolean;
  /** A 401 removes what a sign-out would. */
  clearOn401: boolean;
  /** The app has set `maxStaleMs`, which then holds for saved copies too. This is no option. */
  limitsSaved?: boolean;
}

/** A route's `cache`. */
export type RouteCacheOptions =
  Strategy | (Partial<Omit<RouteCache, 'limitsSaved'>> & { strategy: Strategy });

export function checkRouteCache(value: unknown, path: string): RouteCache {
  const strategy = oneOf('http', 'network-first', 'cache-first', 'stale-while-revalidate', 'cache-only');
  const off = optional(flag, false);
  const rules = fields(typeof value === 'object' ? value : { strategy: strategy(value, path) }, path, {
    strategy,
    ttlMs: optional(nonNegative),
    maxStaleMs: optional(nonNegative),
    timeoutMs: optional(nonNegative),
    ignoreParams: (given = false, at) => (typeof given === 'boolean' ? given : list(text)(given, at)),
    ignoreBusters: optional(flag, true),
    onWrite: optional(oneOf('stale', 'erase')),
    tags: optional(list(text), []),
    shared: off,
    ignoreNoStore: off,
    ignoreVaryCookie: off,
    clearOn401: off,
  });
  const isHttp = rules.strategy === 'http';
  return {
    ...rules,
    maxStaleMs: rules.maxStaleMs ?? 604_800_000,
    limitsSaved: rules.maxStaleMs !== undefined,
    timeoutMs: rules.timeoutMs ?? (isHttp ? Infinity : 5000),
    onWrite: rules.onWrite ?? (isHttp ? 'erase' : 'stale'),
  };
}

/** The worker's `cache`. */
export interface CacheOptions {
  /** Bodies, headers and keys together. Default: 100 MB. */
  maxBytes?: number;
  /** A larger body passes through unstored. Default: 10 MB. */
  maxEntryBytes?: number;
  /** How much of the cache is also kept in memory. Default: 16 MB. */
  memoryBytes?: number;
}

function checkCache(value: unknown, path: string): Required<CacheOptions> {
  return fields(value, path, {
    maxBytes: optional(positive, 100e6),
    maxEntryBytes: optional(positive, 10e6),
    memoryBytes: optional(nonNegative, 16e6),
  });
}

export function checkTarget(value: unknown, path: string): CacheTarget {
  const target = fields(value, path, { url: optional(text), prefix: optional(text), tag: optional(text) });
  demand(value, path, Object.values(target).some(Boolean), 'a url, a prefix or a tag');
  return target;
}

/** A route's `invalidates`: what its successful writes make out of date, besides their own URL. */
export type Invalidates =
  CacheTarget | CacheTarget[] | ((write: { url: URL; method: string }) => CacheTarget | CacheTarget[]);

function checkInvalidates(value: unknown, path: string): Invalidates {
  return typeof value === 'function' ? (value as Invalidates) : oneOrMany(checkTarget)(value, path);
}

/** What an extension may add to the cache. */
export interface CacheHooks {
  /** Has the last word on storing a response, once its whole body is known. */
  accepts?(request: Request, body: ArrayBuffer): boolean;
}

export interface CacheExtension extends Extension {
  cache?: CacheHooks;
}

export interface CacheRoute extends Route {
  cache: RouteCache | undefined;
  invalidates: Invalidates | undefined;
  use: CacheExtension[];
}

/** The runtime, with the options that the checks below have added. */
export interface CacheRuntime extends Runtime {
  config: Omit<Config, 'routes'> & { routes: CacheRoute[]; cache: Required<CacheOptions> };
}

export function cacheOptions(): FeatureOptions {
  return {
    name: 'cache',
    options: { cache: optional(checkCache, {}) },
    routeOptions: { cache: optional(checkRouteCache), invalidates: optional(checkInvalidates) },
  };
}
