import type { Adapter } from './adapter.js';
import { callable, demand, fields, flag, isObject, list, optional, text } from './config/check.js';
import type { RecordProtocol } from './records.js';
import type { RouterProtocol } from './router-protocol.js';
import type { Stage } from './stage.js';

/**
 * An optional feature, passed in `use`. A bare stage stands for `{ request: stage }`.
 *
 * @example
 * const logAttempts: Extension = {
 *   attempt: (context, next) => {
 *     console.log(context.request.url);
 *     return next();
 *   },
 * };
 */
export interface Extension {
  /** Runs once for each request of a page, before the cache and the outbox. */
  request?: Stage;
  /** Runs for each attempt on the network, retries and replays included, before the budget. */
  attempt?: Stage;
  /** Teaches the cache and the outbox a protocol. It is asked before the adapters that are built in. */
  adapter?: Adapter;
  /** For the extensions that come with Holdfast; not a public contract. */
  cache?: object;
  /** For the extensions that come with Holdfast; not a public contract. */
  outbox?: object;
  /** For the extensions that come with Holdfast; not a public contract. */
  brings?: object[];
}

function hooks<Hooks extends object = object>(value: unknown, path: string): Hooks {
  return demand(value, path, isObject(value), 'an object');
}

function checkRecords(value: unknown, path: string): RecordProtocol {
  return fields(value, path, {
    changes: callable<RecordProtocol['changes']>,
    queries: callable<RecordProtocol['queries']>,
    unpack: callable<RecordProtocol['unpack']>,
    pack: callable<RecordProtocol['pack']>,
    receipt: callable<RecordProtocol['receipt']>,
    askForIds: optional(callable<RecordProtocol['askForIds']>),
  });
}

function checkAdapter(value: unknown, path: string): Adapter {
  return fields(value, path, {
    name: text,
    claims: callable<Adapter['claims']>,
    userOf: optional(callable<Adapter['userOf']>),
    read: optional(callable<Adapter['read']>),
    replaces: optional(callable<Adapter['replaces']>),
    queues: optional(callable<Adapter['queues']>),
    receipt: optional(callable<Adapter['receipt']>),
    judge: optional(callable<Adapter['judge']>),
    guesses: optional(flag),
    records: optional(checkRecords),
    remainder: optional(callable<Adapter['remainder']>),
    router: optional(hooks<RouterProtocol>),
  });
}

export function checkExtension(value: unknown, path: string): Extension {
  return fields(typeof value === 'function' ? { request: value } : value, path, {
    request: optional(callable<Stage>),
    attempt: optional(callable<Stage>),
    adapter: optional(checkAdapter),
    cache: optional(hooks),
    outbox: optional(hooks),
    brings: optional(list(hooks)),
  });
}
