import {
  callable,
  count,
  demand,
  fields,
  flag,
  isObject,
  nonNegative,
  oneOf,
  oneOrMany,
  optional,
  positive,
  text,
} from '../../src/core/config/check.js';
import type { Extension } from '../../src/core/extension.js';
import { checkPattern, type Pattern } from '../../src/core/pattern.js';
import type { WriteInfo } from '../../src/link/api/outbox.js';
import type { Config, FeatureOptions, Route } from '../kernel/options.js';
import type { Runtime } from '../kernel/runtime.js';
import type { OutboxHooks } from './hooks.js';

/**
 * What a failed write holds. `waiting`: the PUT, PATCH and DELETE to its URL that were waiting when it failed.
 * `url`: every later write to its URL.
 */
type Hold = 'waiting' | 'url';

/**
 * What becomes of a queued edit whose record someone else has changed. `overwrite`: it is sent as it was made.
 * `ask`: it fails, and the person chooses. `merge`: the same, unless they changed different fields.
 */
type Conflicts = 'overwrite' | 'ask' | 'merge';

const checkConflicts = (value: unknown, path: string): Conflicts =>
  oneOf('overwrite', 'ask', 'merge')(value, path);

/** The settings of a route's resumable uploads. */
interface Resumable {
  /** The largest file. Default: 2 GiB. */
  maxBytes?: number;
  /** The size of each `PATCH`, for a server that demands one. Default: what the link carries in a few seconds. */
  pieceBytes?: number;
}

function checkResumable(value: unknown, path: string): Resumable | undefined {
  if (value === false) return undefined;
  demand(value, path, value === true || isObject(value), 'true, false or { maxBytes, pieceBytes }');
  return fields(value === true ? {} : value, path, {
    maxBytes: optional(nonNegative),
    pieceBytes: optional(count),
  });
}

/** A route's `outbox`, with every default filled in. */
export interface RouteOutbox {
  /** Writes keep their order within a lane; lanes drain side by side. Default: one for each user and origin. */
  lane?: string;
  /** Whether to add `Idempotency-Key`. `quoted` adds it as the IETF draft spells it. Default: on our origin only. */
  idempotencyKey?: boolean | 'quoted';
  /** How long the page waits for an answer before it gets a receipt. Default: 7,500. */
  waitMs: number;
  /** How long one attempt may take, plus a second for each 10 KB of the body. Default: 60,000. */
  timeoutMs: number;
  /** The age at which a write fails unsent. Default: 30 days. */
  maxAgeMs: number;
  /** How many server errors fail a write. Time offline counts for nothing. Default: 20. */
  maxFailures: number;
  /** Default: 1,000. */
  backoffBaseMs: number;
  /** Default: 5 minutes. */
  backoffMaxMs: number;
  /** Default: the worker's `outbox.hold`. */
  hold?: Hold;
  /** Default: the worker's `outbox.conflicts`. */
  conflicts?: Conflicts;
  /** Sends the file that a POST carries by the tus protocol, so that it goes on after a break. Default: false. */
  resumable?: Resumable;
  /** The only pages at which a delivered write's redirect may end. Default: for a form, any of the origin but a login. */
  redirectsTo: Pattern[];
  /** Rewrites the request before each replay, for example to renew a form's token. */
  prepare?: (request: Request, write: WriteInfo) => Request | Promise<Request>;
  /** Judges a replay's answer: `true` delivers, `false` fails a 2xx, `undefined` leaves it to the usual rules. */
  accept?: (response: Response, write: WriteInfo) => boolean | undefined | Promise<boolean | undefined>;
}

/** A route's `outbox`. */
export type RouteOutboxOptions =
  | boolean
  | Partial<
      Omit<RouteOutbox, 'redirectsTo' | 'resumable'> & {
        redirectsTo: Pattern | Pattern[];
        resumable: boolean | Resumable;
      }
    >;

function checkKeyOption(value: unknown, path: string): boolean | 'quoted' {
  return demand(value, path, typeof value === 'boolean' || value === 'quoted', "true, false or 'quoted'");
}

export function checkRouteOutbox(value: unknown, path: string): RouteOutbox | undefined {
  if (value === false) return undefined;
  return fields(value === true ? {} : value, path, {
    lane: optional(text),
    idempotencyKey: optional(checkKeyOption),
    // Under 8 s as the page measures it, which includes starting the worker.
    waitMs: optional(nonNegative, 7500),
    timeoutMs: optional(positive, 60_000),
    maxAgeMs: optional(nonNegative, 30 * 86_400_000),
    maxFailures: optional(count, 20),
    backoffBaseMs: optional(positive, 1000),
    backoffMaxMs: optional(positive, 300_000),
    hold: optional(oneOf('waiting', 'url')),
    conflicts: optional(checkConflicts),
    resumable: optional(checkResumable),
    redirectsTo: optional(oneOrMany(checkPattern), []),
    prepare: optional(callable<RouteOutbox['prepare']>),
    accept: optional(callable<RouteOutbox['accept']>),
  });
}

/** The worker's `outbox`. */
export interface OutboxOptions {
  /** Default: 10,000. */
  maxWrites?: number;
  /** Default: 50 MiB. */
  maxBodyBytes?: number;
  /** Default: `waiting`. */
  hold?: Hold;
  /** Default: `overwrite`. */
  conflicts?: Conflicts;
  /** Asks the browser not to evict the site's data, once a write waits. Firefox shows a prompt. Default: false. */
  persist?: boolean;
  /** Moves the writes that wait in Workbox's and Serwist's queues into the outbox. Default: once, on replacing their worker. */
  adoptWorkboxQueues?: boolean;
}

type CheckedOutboxOptions = Required<Omit<OutboxOptions, 'adoptWorkboxQueues'>> & OutboxOptions;

function checkOutbox(value: unknown, path: string): CheckedOutboxOptions {
  return fields(value, path, {
    maxWrites: optional(count, 10_000),
    maxBodyBytes: optional(nonNegative, 50 * 2 ** 20),
    hold: optional(oneOf('waiting', 'url'), 'waiting'),
    conflicts: optional(checkConflicts, 'overwrite'),
    persist: optional(flag, false),
    adoptWorkboxQueues: optional(flag),
  });
}

export interface OutboxExtension extends Extension {
  outbox?: OutboxHooks;
}

export interface OutboxRoute extends Route {
  outbox: RouteOutbox | undefined;
  use: OutboxExtension[];
}

interface OutboxConfig extends Config {
  routes: OutboxRoute[];
  use: OutboxExtension[];
  outbox: CheckedOutboxOptions;
}

/** The runtime, with the options that the checks below have added. */
export interface OutboxRuntime extends Runtime {
  config: OutboxConfig;
  match(request: Request): OutboxRoute | undefined;
}

export function outboxOptions(): FeatureOptions {
  return {
    name: 'outbox',
    options: { outbox: optional(checkOutbox, {}) },
    routeOptions: { outbox: optional(checkRouteOutbox) },
  };
}
