import type { AuthOptions } from '../src/core/config/auth-options.js';
import type { Extension } from '../src/core/extension.js';
import type { Stage } from '../src/core/stage.js';
import {
  type CacheOptions,
  cacheOptions,
  type Invalidates,
  type RouteCacheOptions,
} from './cache/options.js';
import { type Config, checkOptions, type KernelRouteOptions } from './kernel/options.js';
import { type LimitOptions, limitOptions, type RouteLimitOptions } from './limits/options.js';
import { type OutboxOptions, outboxOptions, type RouteOutboxOptions } from './outbox/options.js';

/**
 * Which requests Holdfast handles, and how.
 *
 * @example
 * const notes: RouteOptions = { match: '/api/notes', cache: 'network-first', outbox: true };
 */
export interface RouteOptions extends KernelRouteOptions, RouteLimitOptions {
  cache?: RouteCacheOptions;
  /** The cached reads that a successful write makes out of date, besides its own URL. */
  invalidates?: Invalidates;
  outbox?: RouteOutboxOptions;
}

/** What `createWorker` and `data-config` take. docs/reference/options.md lists every option and default. */
export interface WorkerOptions extends LimitOptions {
  /** The first match wins. A request that none matches is not touched. */
  routes?: RouteOptions[];
  cache?: CacheOptions;
  outbox?: OutboxOptions;
  auth?: AuthOptions;
  /** Deletes the precache and the runtime cache of a Workbox or Serwist worker, and the caches in a list. Default: false. */
  clearWorkboxCaches?: boolean | string[];
  /** Stages and extensions for every route. */
  use?: (Stage | Extension)[];
}

/** Checks options as a worker with every feature would, where there is no worker. */
export function checkWorkerOptions(value: unknown, path: string): Config {
  return checkOptions(value, path, [cacheOptions(), outboxOptions(), limitOptions()]);
}
