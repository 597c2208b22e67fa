/** Entries to invalidate: those that any of the given fields names. */
export interface CacheTarget {
  /** Every variant of this URL, for every user. */
  url?: string;
  /** Every URL that begins so. */
  prefix?: string;
  /** Every entry with this tag, from its route's `tags` or its Cache-Tag header. */
  tag?: string;
}

export type RemovalReason = 'size' | 'expired' | 'invalidated' | 'superseded' | 'sign-out' | 'fault';

export interface CacheStats {
  entries: number;
  bytes: number;
  /** Reads answered by a stored copy, fallbacks included. */
  hits: number;
  /** Reads that were not, revalidations included. */
  misses: number;
  evictions: number;
}

/** A stored response, without its headers and body. */
export interface CacheEntry {
  url: string;
  bytes: number;
  tags: string[];
  /** When it was last fetched or revalidated, in epoch milliseconds. */
  receivedAt: number;
  /** From then on it is the first to go when room is needed. */
  expiresAt: number;
  segment: 'window' | 'probation' | 'protected';
}

/**
 * `hf.cache`. A relative URL is resolved against the worker's scope.
 *
 * @example
 * await hf.cache.invalidate({ prefix: '/api/forecast/' });
 * await hf.cache.prefetch(['/api/forecast/oslo']);
 */
export interface CacheApi {
  stats(): Promise<CacheStats>;
  entries(): Promise<CacheEntry[]>;
  /** Removes entries, and keeps responses that are still in flight from taking their place. */
  invalidate(target: CacheTarget): Promise<void>;
  /** Reads each URL through its route at low priority, and tells whether a copy is now stored. */
  prefetch(urls: string[]): Promise<{ url: string; stored: boolean }[]>;
  clear(): Promise<void>;
}

export interface CacheEvents {
  /** A page was given a stored copy, and the network has since answered with something else. */
  'cache-update': { url: string };
  /** Entries have left the cache. At sign-out `urls` is empty: they are the previous user's business. */
  'cache-remove': { reason: RemovalReason; urls: string[] };
  /** Storage failed. Requests go on, as misses. */
  'cache-error': { reason: 'quota' | 'closed' | 'corrupt' | 'unavailable'; cause?: string };
}

/** A request that a page made before the worker had control. */
export interface EarlyRead {
  url: string;
  /** Set if the tag saw that it was a GET whose answer may be stored. */
  sent?: { headers: [string, string][]; credentials: RequestCredentials };
}
