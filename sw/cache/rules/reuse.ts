import type { RouteCache } from '../options.js';
import { deltaMs, directivesOf } from './http/directives.js';
import type { Freshness } from './http/freshness.js';

/** What these rules need to know of an entry. `location` is set if it is a redirect. */
type Stored = Freshness & { location?: string; outdatedAt?: number; isSaved?: true };

const DEFAULT_LIFETIME_MS = 86_400_000;

/** Why the network gave no usable answer. It is the `detail` of the fallback's Cache-Status. */
export type Failure = 'offline' | 'timeout' | 'refused' | 'rate-limited' | 'server-error';

/** The request's cache mode, with what its headers add to it (Fetch, "HTTP-network-or-cache fetch"). */
export function modeOf({ cache, headers }: Request): Request['cache'] {
  const asked = directivesOf(headers);
  const conditions = ['match', 'none-match', 'modified-since', 'unmodified-since', 'range'];
  // An app that sends its own condition keeps its own copy, and must see the server's verdict on it.
  if ('no-store' in asked || conditions.some((name) => headers.has(`if-${name}`))) return 'no-store';
  if (cache !== 'default') return cache;
  return 'no-cache' in asked || headers.get('pragma') === 'no-cache' ? 'no-cache' : cache;
}

/** When a response's lifetime ends: by the route's `ttlMs`, else by the server, else by the strategy's default. */
function endOfLife(stored: Freshness, { strategy, ttlMs }: RouteCache): number {
  const { receivedAt, initialAgeMs, lifetimeMs, heuristicMs } = stored;
  if (ttlMs !== undefined) return receivedAt + ttlMs;
  if (strategy === 'http') return receivedAt - initialAgeMs + (lifetimeMs ?? heuristicMs);
  if (lifetimeMs !== undefined) return receivedAt - initialAgeMs + lifetimeMs;
  return receivedAt + (strategy.startsWith('cache-') ? DEFAULT_LIFETIME_MS : 0);
}

export function staleAt(stored: Stored, rules: RouteCache): number {
  return Math.min(endOfLife(stored, rules), stored.outdatedAt ?? Infinity);
}

/** Once the clock has been set back, a copy's age is unknown. */
export function isFresh(stored: Stored, rules: RouteCache, now: number): boolean {
  return stored.receivedAt <= now && now < staleAt(stored, rules);
}

/** When it may no longer be served at all. One that arrived stale still gets the whole of `maxStaleMs`. */
export function unusableAt(stored: Stored, rules: RouteCache): number {
  if (stored.isSaved && !rules.limitsSaved) return Infinity;
  return Math.max(staleAt(stored, rules), stored.receivedAt) + rules.maxStaleMs;
}

/**
 * When it stops doing what it was stored for. A copy that is kept for its freshness expires with it; one that is
 * meant to be served stale, or was never fresh, expires when it may no longer be served.
 */
export function expiryOf(stored: Freshness, rules: RouteCache): number {
  const end = staleAt(stored, rules) + (deltaMs(stored.directives['stale-while-revalidate']) ?? 0);
  const keptWhileFresh = rules.strategy === 'http' || rules.strategy === 'cache-first';
  return keptWhileFresh && end > stored.receivedAt ? end : unusableAt(stored, rules);
}

export function ageOf({ receivedAt, initialAgeMs }: Freshness, now: number): number {
  return initialAgeMs + Math.max(0, now - receivedAt);
}

/** By naming a strategy or saving a URL, the app has chosen to accept stale copies. Otherwise the server may forbid them. */
function mayServeStale(entry: Stored, rules: RouteCache, now: number): boolean {
  const forbidden = 'must-revalidate' in entry.directives || 'no-cache' in entry.directives;
  return now <= unusableAt(entry, rules) && !(forbidden && rules.strategy === 'http' && !entry.isSaved);
}

/** What to do with a stored copy: serve it, serve it and refresh it behind, or ask the network first. */
export function planReuse(
  entry: Stored,
  request: Request,
  mode: Request['cache'],
  rules: RouteCache,
  now: number,
): 'serve' | 'refresh' | 'fetch' {
  const { strategy } = rules;
  if (mode === 'no-cache' || mode === 'reload') return 'fetch';
  if (entry.outdatedAt && mode !== 'only-if-cached' && strategy !== 'cache-only') return 'fetch';
  if (mode !== 'default' || strategy === 'cache-only') {
    return now <= unusableAt(entry, rules) ? 'serve' : 'fetch';
  }
  // A redirect's own headers are hidden, and it may lead to a login page: it is only ever a fallback.
  // Once the clock has been set back, a copy's age is unknown.
  if (strategy === 'network-first' || entry.location || now < entry.receivedAt) return 'fetch';

  const asked = directivesOf(request.headers);
  if (ageOf(entry, now) >= (deltaMs(asked['max-age']) ?? Infinity)) return 'fetch';
  const staleMs = now + (deltaMs(asked['min-fresh']) ?? 0) - staleAt(entry, rules);
  if (staleMs < 0) return 'serve';
  if (!mayServeStale(entry, rules, now)) return 'fetch';
  if (asked['max-stale'] === '' || staleMs < (deltaMs(asked['max-stale']) ?? 0)) return 'serve';

  // The answer to a HEAD or to a range would not replace the copy.
  if (request.method === 'HEAD' || request.headers.has('range')) return 'fetch';
  const windowMs = deltaMs(entry.directives['stale-while-revalidate']) ?? 0;
  return strategy === 'stale-while-revalidate' || staleMs < windowMs ? 'refresh' : 'fetch';
}

export function failureOf({ status, headers }: Response): Failure | undefined {
  if (headers.has('holdfast-refused')) return 'refused';
  if (status === 429) return 'rate-limited';
  return status >= 500 ? 'server-error' : undefined;
}

/** Whether a stored copy may stand in for the network's failure. */
export function mayFallBack(
  entry: Stored,
  request: Request,
  failure: Failure,
  rules: RouteCache,
  now: number,
): boolean {
  // A script that insists on the server gets the server's failure. The browser picks the same modes for a page
  // and its parts when the user reloads, and that must work offline.
  if (!/default|force/.test(modeOf(request)) && !request.destination) return false;
  const staleMs = now - staleAt(entry, rules);
  if (!isFresh(entry, rules, now) && !mayServeStale(entry, rules, now)) return false;
  if (rules.strategy !== 'http') return true;
  // RFC 5861 section 4, else RFC 9111 section 4.2.4: only a cache that cannot reach the server may serve stale.
  const windowMs = deltaMs(
    directivesOf(request.headers)['stale-if-error'] ?? entry.directives['stale-if-error'],
  );
  if (windowMs !== undefined) return staleMs < windowMs;
  return failure !== 'server-error' && failure !== 'rate-limited';
}
