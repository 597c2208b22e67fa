import type { StandardSchemaV1 } from '@standard-schema/spec';
import {
  type Check,
  callable,
  demand,
  isObject,
  list,
  oneOf,
  positive,
  refuse,
  text,
} from '../core/config/check.js';
import type { Priority, Stage } from '../stages/stage.js';

const FETCH_OPTIONS = [
  'cache',
  'credentials',
  'integrity',
  'keepalive',
  'mode',
  'redirect',
  'referrer',
  'referrerPolicy',
] as const;

export type Query = Record<string, unknown>;

/** `null` removes a header that the client has set. */
export type HeaderChanges = Headers | Record<string, string | number | boolean | null | undefined>;

/** What a client can set for all its calls, and a call for itself. */
export interface Settings extends Pick<RequestInit, (typeof FETCH_OPTIONS)[number]> {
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
  /** Whether writes get an `Idempotency-Key`. Default: yes, unless that would need a CORS preflight. */
  idempotencyKey?: boolean;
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

const anything: Check<unknown> = (value) => value;
const object: Check<unknown> = (value, path) =>
  demand(value, path, isObject(value) && !(Symbol.iterator in value), 'a plain object');

export function checkSchema(value: unknown, path: string): StandardSchemaV1 {
  return demand(value, path, '~standard' in Object(value), 'a Standard Schema');
}

/** Throws on an unknown or a wrong option: a misspelt `body` must not send an empty write. */
function checkGiven(options: unknown, own: Record<string, Check<unknown>>): void {
  const checks: typeof own = {
    query: object,
    headers: (value, path) => value instanceof Headers || object(value, path),
    arrayFormat: oneOf('repeat', 'comma', 'brackets'),
    timeoutMs: positive,
    priority: oneOf('high', 'normal', 'low'),
    use: list(callable),
    idempotencyKey: (value, path) => value === !!value || text(value, path),
    ...own,
  };
  for (const [key, value] of Object.entries(object(options, 'options') as object)) {
    const path = `options.${key}`;
    if (Object.hasOwn(checks, key)) value === undefined || checks[key]?.(value, path);
    else if (!FETCH_OPTIONS.includes(key as 'mode'))
      refuse(
        path,
        'is not an option',
        `Use one of: ${[...Object.keys(checks), ...FETCH_OPTIONS].join(', ')}`,
      );
  }
}

export function checkClientOptions(options: unknown): void {
  checkGiven(options, {
    baseUrl: (value, path) =>
      demand(
        value,
        path,
        /^(https?:\/\/[^/]|\.*\/)[^?#]*$/i.test(`${value}`),
        'an http(s) URL or a path, with no query',
      ),
    // One key for every write would make the server drop all but the first.
    idempotencyKey: (value, path) => demand(value, path, value === !!value, 'true or false'),
    fetch: callable,
  });
}

export function checkCallOptions(options: unknown): void {
  checkGiven(options, {
    params: object,
    body: anything,
    bodySchema: checkSchema,
    schema: checkSchema,
    errors: object,
    expect: list(positive),
    as: oneOf('json', 'text', 'blob', 'bytes', 'stream'),
    signal: anything,
  });
}

/** `changes` laid over `base`. Headers are merged by name and middleware is added; `undefined` changes nothing. */
export function overlay<T extends Omit<AnyOptions, 'query'>>(base: T, changes: T): T {
  const merged = { ...base };
  for (const key in changes) if (changes[key] !== undefined) merged[key] = changes[key];
  if (changes.use) merged.use = [...(base.use ?? []), ...changes.use];
  const { headers } = changes;
  if (headers) {
    // Without a prototype, no header's name is special.
    const all = Object.assign(Object.create(null), base.headers);
    for (const [name, value] of headers instanceof Headers ? headers : Object.entries(headers))
      if (value !== undefined) all[name.toLowerCase()] = value;
    merged.headers = all;
  }
  return merged;
}
