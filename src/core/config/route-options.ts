import type { Priority, Stage } from '../../stages/stage.js';
import { checkPattern, type Pattern } from '../pattern.js';
import {
  checkInvalidates,
  checkRouteCache,
  type Invalidates,
  type RouteCache,
  type RouteCacheOptions,
} from './cache-options.js';
import { fields, list, oneOf, oneOrMany, optional, text, token } from './check.js';
import { checkExtension, type Extension } from './extension.js';
import { type RouteLimitOptions, type RouteLimits, routeLimitChecks } from './limit-options.js';
import { checkRouteOutbox, type RouteOutbox, type RouteOutboxOptions } from './outbox-options.js';

/**
 * Which requests Holdfast handles, and how.
 *
 * @example
 * const notes: RouteOptions = { match: '/api/notes', cache: 'network-first', outbox: true };
 */
export interface RouteOptions extends RouteLimitOptions {
  match: Pattern | Pattern[];
  exclude?: Pattern | Pattern[];
  /** Default: every method. */
  methods?: string[];
  /** Shown in metrics and events. Default: `match` if it is a string, else the route's place in the list. */
  name?: string;
  cache?: RouteCacheOptions;
  /** The cached reads that a successful write makes out of date, besides its own URL. */
  invalidates?: Invalidates;
  outbox?: RouteOutboxOptions;
  /** The place in a budget's line. A request's `Holdfast-Priority` header overrides it. Default: `normal`. */
  priority?: Priority;
  use?: (Stage | Extension)[];
}

export interface Route extends RouteLimits {
  match: Pattern[];
  exclude: Pattern[];
  methods: string[] | undefined;
  name: string;
  cache: RouteCache | undefined;
  invalidates: Invalidates | undefined;
  outbox: RouteOutbox | undefined;
  priority: Priority;
  /** In a `Config`, the worker's extensions and then the route's own. */
  use: Extension[];
}

export function checkRoute(value: unknown, path: string): Route {
  const route = fields(value, path, {
    match: oneOrMany(checkPattern),
    exclude: optional(oneOrMany(checkPattern), []),
    methods: optional(list((method, methodPath) => token(method, methodPath).toUpperCase())),
    name: optional(text),
    cache: optional(checkRouteCache),
    invalidates: optional(checkInvalidates),
    outbox: optional(checkRouteOutbox),
    priority: optional(oneOf('high', 'normal', 'low'), 'normal'),
    use: optional(list(checkExtension), []),
    ...routeLimitChecks(),
  });
  const [first] = route.match;
  return { ...route, name: route.name ?? (typeof first === 'string' ? first : path.replace(/^.*\./, '')) };
}
