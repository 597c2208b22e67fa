import { call } from './call.js';
import type { Caller } from './call-types.js';
import { type AnyOptions, type ClientOptions, checkClientOptions, overlay } from './options.js';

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

function derive(base: ClientOptions, changes: ClientOptions): Client {
  checkClientOptions(changes);
  const options = overlay(base, changes);
  if (changes.query) options.query = { ...base.query, ...changes.query };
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
