export interface CacheApi {
  stats(): Promise<{ entries: number; bytes: number; hits: number; misses: number; evictions: number }>;
  entries(): Promise<unknown[]>;
  invalidate(what: { url: string } | { prefix: string } | { tag: string }): Promise<unknown>;
  prefetch(urls: string[]): Promise<unknown>;
  clear(): Promise<void>;
}

export interface CacheEvents {
  'cache-update': { url: string };
}
