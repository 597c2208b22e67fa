import type { StandardSchemaV1 } from '@standard-schema/spec';
import { demand, isObject, refuse } from '../../core/config/check.js';
import type { Priority, Stage } from '../../core/stage.js';

type FetchOption =
  'cache' | 'credentials' | 'integrity' | 'keepalive' | 'mode' | 'redirect' | 'referrer' | 'referrerPolicy';

export type Query = Record<string, unknown>;

/** `null` removes a header that the client has set. */
export type HeaderChanges = Record<string, string | number | boolean | null | undefined>;

/** What a client can set for all its calls, and a call for itself. */
export interface Settings extends Pick<RequestInit, FetchOption> {
  /** How a list is written in a query: `a=1&a=2`, `a=1,2` or `a[]=1&a[]=2`. Default: `repeat`. */
  arrayFormat?: 'repeat' | 'comma' | 'brackets';
  /** For the whole call: its waits, its retries and its body. Default: none. */
  timeoutMs?: number;
  /** The place in a budget's line, and the browser's priority hint. */
  priority?: Priority;
  /** Middleware, outermost first. A call's own runs inside the client's. */
  use?: Stage[];
}

/**
 * The options of `createClient` and `extend`. A preset is such an object.
 *
 * @example
 * const background: ClientOptions = { priority: 'low', timeoutMs: 60_000 };
 */
export interface ClientOptions extends Settings {
  /** Put in front of every path. Calls cannot leave its origin. */
  baseUrl?: string | URL;
  headers?: HeaderChanges;
  query?: Query;
  /** Whether writes get an `Idempotency-Key`, bare or `quoted`. Default: yes, unless that needs a CORS preflight. */
  idempotencyKey?: boolean | 'quoted';
  fetch?: (input: string | Request, init?: RequestInit) => Promise<Response>;
}

/** What `as` can ask for. */
export interface Formats {
  json: unknown;
  text: string;
  blob: Blob;
  bytes: Uint8Array<ArrayBuffer>;
  stream: ReadableStream<Uint8Array> | undefined;
}

export type ErrorSchemas = Record<number, StandardSchemaV1>;

/** A call's options as the code sees them; call-types.ts narrows them for each path. */
export interface AnyOptions extends Settings {
  params?: Record<string, unknown>;
  query?: Query;
  headers?: HeaderChanges;
  body?: unknown;
  bodySchema?: StandardSchemaV1;
  schema?: StandardSchemaV1;
  errors?: ErrorSchemas;
  expect?: readonly number[];
  as?: keyof Formats;
  signal?: AbortSignal;
  idempotencyKey?: boolean | string;
}

const SHARED_OPTIONS = [
  'headers',
  'query',
  'arrayFormat',
  'timeoutMs',
  'priority',
  'use',
  'idempotencyKey',
  'cache',
  'credentials',
  'integrity',
  'keepalive',
  'mode',
  'redirect',
  'referrer',
  'referrerPolicy',
];

const OPTION_NAMES = {
  client: new Set([...SHARED_OPTIONS, 'baseUrl', 'fetch']),
  call: new Set([
    ...SHARED_OPTIONS,
    'params',
    'body',
    'bodySchema',
    'schema',
    'errors',
    'expect',
    'as',
    'signal',
  ]),
};

/** Whether options are given to a client or to one call. */
type Level = keyof typeof OPTION_NAMES;

/** An http or https URL, or a path that starts with `/`, `./` or `../`, with no query or fragment. */
const BASE_URL = /^(https?:\/|\.*)\/[^?#]*$/;

const CHOICES: Record<string, string[]> = {
  arrayFormat: ['repeat', 'comma', 'brackets'],
  priority: ['high', 'normal', 'low'],
  as: ['json', 'text', 'blob', 'bytes', 'stream'],
};

function checkOption(name: string, value: unknown, level: Level): void {
  const path = `options.${name}`;
  // A misspelt `body` must not send an empty write.
  if (!OPTION_NAMES[level].has(name)) refuse(path, 'is not an option', 'Check its spelling');
  if (value === undefined) return;
  const choices = CHOICES[name];
  if (choices) demand(value, path, choices.includes(value as string), `one of: ${choices}`);
  switch (name) {
    case 'params':
    case 'query':
    case 'headers':
      demand(value, path, isObject(value) && !(Symbol.iterator in value), 'a plain object');
      break;
    case 'use':
    case 'expect':
      demand(value, path, Array.isArray(value), 'a list');
      break;
    case 'schema':
    case 'bodySchema':
      demand(value, path, '~standard' in Object(value), 'a Standard Schema');
      break;
    case 'timeoutMs':
      demand(value, path, (value as number) > 0, 'a number above 0');
      break;
    case 'baseUrl':
      demand(value, path, BASE_URL.test(`${value}`), 'a URL or a path, with no query');
      break;
    case 'idempotencyKey':
      // One key for all of a client's writes would make the server drop all but the first.
      if (level === 'client')
        demand(value, path, typeof value === 'boolean' || value === 'quoted', "true, false or 'quoted'");
  }
}

/** Checks `changes`, and lays them over `base`. Headers and query merge by name, and middleware is added. */
export function overlay<T extends AnyOptions>(base: T, changes: T, level: Level): T {
  // In Node 20, adding to a spread's copy is many times slower than adding to this one.
  const merged = Object.assign({}, base);
  for (const name in changes) {
    const value = changes[name];
    checkOption(name, value, level);
    if (value === undefined) continue;
    merged[name] = value;
    if (name === 'use') merged.use = [...(base.use ?? []), ...(value as Stage[])];
    if (name === 'headers' || name === 'query') {
      const entries = Object.entries(value as Query)
        .filter(([, item]) => item !== undefined)
        .map(([key, item]) => [name === 'query' ? key : key.toLowerCase(), item]);
      merged[name] = { ...base[name], ...Object.fromEntries(entries) };
    }
  }
  return merged;
}
