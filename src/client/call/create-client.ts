import { call } from './call.js';
import type { Answer, Caller, Queued } from './call-types.js';
import type { Method } from './operation.js';
import { type AnyOptions, type ClientOptions, overlay } from './options.js';

export interface Client<Paths = unknown> {
  get: Caller<Paths, 'get'>;
  head: Caller<Paths, 'head'>;
  post: Caller<Paths, 'post'>;
  put: Caller<Paths, 'put'>;
  patch: Caller<Paths, 'patch'>;
  delete: Caller<Paths, 'delete'>;
  /** A new client with these options laid over this one's. Headers and query merge; middleware is added. */
  extend(options: ClientOptions): Client<Paths>;
}

/** A client with any `Paths`. */
export type AnyClient = Record<Method, (path: never, options: never) => Promise<unknown>>;

type Untyped = Record<Method, (path: string, options?: AnyOptions) => Promise<Answer | Queued>>;

/** A client as `graphql`, `resource` and their like call it: with paths and options that they have put together themselves. */
export function untyped(client: AnyClient): Untyped {
  return client as Untyped;
}

function derive(base: ClientOptions, changes: ClientOptions): Client {
  const options = overlay(base, changes, 'client');
  const methods = ['get', 'head', 'post', 'put', 'patch', 'delete'].map((name) => [
    name,
    (path: string, given?: AnyOptions) => call(options, name.toUpperCase(), path, given),
  ]);
  return { ...Object.fromEntries(methods), extend: (more) => derive(options, more) };
}

/**
 * Makes a client, which works with the worker, without it and in Node. `Paths` is what `holdfast types` writes.
 *
 * @example
 * const api = createClient({ baseUrl: '/api' });
 * const { data, stale } = await api.get('/towns/{name}', { params: { name: 'Oslo' } });
 */
export function createClient<Paths = unknown>(options: ClientOptions = {}): Client<Paths> {
  return derive({}, options) as unknown as Client<Paths>;
}
