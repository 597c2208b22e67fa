import type { Cookie } from '../../kernel/cookies.js';
import type { CopyContext } from '../../kernel/copies.js';
import type { CacheHooks, RouteCache } from '../options.js';
import type { Selector } from '../rules/invalidations.js';
import type { Reader } from '../rules/key.js';
import type { Found } from '../storage/lookup.js';
import type { CacheStore } from '../storage/store.js';
import type { NoStoreContext } from '../users-no-store.js';

/** One read on its way through the cache. */
export interface Read extends Reader, Found {
  store: CacheStore;
  context: CopyContext & NoStoreContext;
  rules: RouteCache;
  hooks: (CacheHooks | undefined)[];
  /** As entries are filed: without the ignored parameters, and without cache busters. */
  url: string;
  /** The same with its cache busters. */
  askedUrl: string;
  prefix: string;
  /** The store's, when the read began. */
  generation: number;
  /** Selects what has been invalidated, or stored by a later read, since this one began. */
  overtaken: Selector;
  /** Why it goes to the network, as RFC 9211 names it. */
  why: 'uri-miss' | 'vary-miss' | 'stale' | 'request';
  /** The cookies that its request leaves with, if a copy could be served without asking. */
  sentCookies?: Promise<Cookie[] | undefined>;
  /** Set once the page has been given a stored copy. */
  served?: boolean;
  /** Settles when the cache has no more use for the body of the network's answer. */
  recorded?: Promise<unknown>;
  /** Runs the stages below the cache. */
  send(request: Request): Promise<Response>;
}
