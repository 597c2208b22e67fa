/** Models of rate-limited servers, shared by the simulations, the browser tests and the benchmark. */
import type { BudgetWindow } from '../../../src/core/limits/spend-log.js';

export interface Count {
  allowed: boolean;
  remaining: number;
  /** When the next request will be allowed, and when the whole quota is back. */
  nextAt: number;
  fullAt: number;
}

export type Algorithm = (window: BudgetWindow) => (now: number) => Count;

const counter =
  (endOf: (now: number, windowMs: number) => number): Algorithm =>
  ({ limit, windowMs }) => {
    let end = 0;
    let used = 0;
    return (now) => {
      if (now >= end) [end, used] = [endOf(now, windowMs), 0];
      return { allowed: ++used <= limit, remaining: Math.max(0, limit - used), nextAt: end, fullAt: end };
    };
  };

export const algorithms = {
  fixed: counter((now, windowMs) => now + windowMs),
  aligned: counter((now, windowMs) => now - (now % windowMs) + windowMs),
  /** Aligned, but every other window ends 1% late. */
  imprecise: counter((now, windowMs) => {
    const index = Math.floor(now / windowMs) + 1;
    return (index + (index % 2) / 100) * windowMs;
  }),
  sliding: ({ limit, windowMs }) => {
    let times: number[] = [];
    return (now) => {
      times = times.filter((at) => at > now - windowMs);
      const allowed = times.length < limit;
      if (allowed) times.push(now);
      const expiry = (index: number): number => (times.at(index) ?? now) + windowMs;
      return { allowed, remaining: limit - times.length, nextAt: expiry(0), fullAt: expiry(-1) };
    };
  },
  bucket: ({ limit, windowMs }) => {
    const refillMs = windowMs / limit;
    let tokens = limit;
    let last = 0;
    return (now) => {
      tokens = Math.min(limit, tokens + (now - last) / refillMs);
      last = now;
      const allowed = tokens >= 1;
      if (allowed) tokens--;
      const [nextAt, fullAt] = [now + (1 - (tokens % 1)) * refillMs, now + (limit - tokens) * refillMs];
      return { allowed, remaining: Math.floor(tokens), nextAt, fullAt };
    };
  },
} satisfies Record<string, Algorithm>;

export interface Reply {
  status: number;
  headers: Record<string, string | number>;
  body?: string;
}

export type Server = (path: string, now: number) => Reply;
export type Dialect = (count: Count, window: BudgetWindow, now: number) => Omit<Reply, 'status'>;

const seconds = (ms: number): number => Math.ceil(ms / 1000);
const retryAfter = ({ allowed, nextAt }: Count, now: number): Reply['headers'] =>
  allowed ? {} : { 'Retry-After': seconds(nextAt - now) };
const counts = ({ remaining }: Count, { limit }: BudgetWindow): Reply['headers'] => ({
  'X-RateLimit-Limit': limit,
  'X-RateLimit-Remaining': remaining,
});

export const dialects = {
  silent: ({ allowed }) => ({ headers: {}, ...(!allowed && { body: '{"error":{"code":"RATE_LIMITED"}}' }) }),
  retryAfter: (count, _window, now) => ({ headers: retryAfter(count, now) }),
  noReset: (count, window, now) => ({
    headers: {
      ...counts(count, window),
      ...retryAfter(count, now),
      ...(!count.allowed && { 'X-RateLimit-Reset': seconds(count.nextAt) }),
    },
  }),
  resetIn: (count, window, now) => ({
    headers: { ...counts(count, window), 'X-RateLimit-Reset': seconds(count.nextAt - now) },
  }),
  epochSeconds: (count, window) => ({
    headers: { ...counts(count, window), 'X-RateLimit-Reset': seconds(count.nextAt) },
  }),
  epochMs: (count, window, now) => ({
    headers: { ...counts(count, window), 'X-RateLimit-Reset': Math.ceil(count.fullAt) },
    ...(!count.allowed && {
      body: JSON.stringify({ error: { details: { retry_after: seconds(count.nextAt - now) } } }),
    }),
  }),
  ietf: (count, { limit, windowMs }, now) => ({
    headers: {
      'RateLimit-Policy': `"${limit}";q=${limit};w=${seconds(windowMs)}`,
      RateLimit: `"${limit}";r=${count.remaining};t=${seconds(count.nextAt - now)}`,
      ...retryAfter(count, now),
    },
  }),
} satisfies Record<string, Dialect>;

export function limited(algorithm: Algorithm, dialect: Dialect, window: BudgetWindow): Server {
  const take = algorithm(window);
  return (_path, now) => {
    const count = take(now);
    return { status: count.allowed ? 200 : 429, ...dialect(count, window, now) };
  };
}

export const unlimited: Server = () => ({ status: 200, headers: {} });

/** Puts the paths that contain `part` under `inner` as well as `outer`. Repeated headers become lists. */
export function nested(outer: Server, part: string, inner: Server): Server {
  return (path, now) => {
    const first = outer(path, now);
    if (first.status !== 200 || !path.includes(part)) return first;
    const second = inner(path, now);
    for (const [name, value] of Object.entries(first.headers)) {
      second.headers[name] = name in second.headers ? `${value}, ${second.headers[name]}` : value;
    }
    return second;
  };
}

/** Six kinds of public API. Each limits `/api/items` to the given window. */
export const apis = {
  'clock window, Retry-After only': (window) =>
    nested(unlimited, '/items', limited(algorithms.imprecise, dialects.retryAfter, window)),
  'rolling window, no reset': (window) => limited(algorithms.sliding, dialects.noReset, window),
  'sliding window, silent': (window) => limited(algorithms.sliding, dialects.silent, window),
  'fixed window, reset in seconds': (window) => limited(algorithms.fixed, dialects.resetIn, window),
  'gradual refill, reset in epoch ms': (window) => limited(algorithms.bucket, dialects.epochMs, window),
  'stacked windows, IETF fields': (window) =>
    nested(
      limited(algorithms.fixed, dialects.ietf, window),
      '/reports',
      limited(algorithms.fixed, dialects.ietf, { limit: 3, windowMs: 60 * window.windowMs }),
    ),
} satisfies Record<string, (window: BudgetWindow) => Server>;
