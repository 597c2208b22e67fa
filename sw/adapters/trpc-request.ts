import type { AdapterRequest } from '../../src/core/adapter.js';
import { isShallowJson, membersOf } from '../../src/core/json-text.js';
import { textOf } from './rpc.js';

/* Recognises the requests of tRPC's HTTP links: https://trpc.io/docs/rpc */

export interface Call {
  /** The procedure, as the URL spells it. */
  path: string;
  /** As JSON, and empty if it has none. */
  input: string;
}

export interface TrpcRequest {
  /** The URL up to the procedures, and the query parameters that are the app's own. */
  endpoint: string;
  otherParameters: string[];
  calls: Call[];
  /** Which link sent it: `httpLink`, `httpBatchLink` or `httpBatchStreamLink`. */
  link: 'single' | 'batch' | 'stream';
  /** Whether its caller may expect values in superjson's wrapping. */
  isWrapped: boolean;
}

/** superjson wraps every value, even `undefined`, as `{ json }` or `{ json, meta }`. */
export function isSuperjson(text: string | undefined): boolean {
  return /^json(,meta)?$/.test([...(membersOf(text ?? '')?.keys() ?? [])].join());
}

/** The inputs of a batch are an object, in which each has the index of its call as its key. */
function batchOf(paths: string[], input: string): Call[] | undefined {
  const inputs = membersOf(input);
  const isIndex = (key: string): boolean => /^(0|[1-9]\d*)$/.test(key) && Number(key) < paths.length;
  if (!inputs || ![...inputs.keys()].every(isIndex)) return undefined;
  return paths.map((path, index) => ({ path, input: inputs.get(`${index}`) ?? '' }));
}

/**
 * A call of `httpLink` looks like any other request, so it is known only below `knownPath`, such as `/trpc/`. A batch
 * is known anywhere. `undefined` also for what cannot be parsed, or is past the limits of size and depth.
 */
export function parseTrpcRequest(request: AdapterRequest, knownPath: string): TrpcRequest | undefined {
  const { method, url, headers, navigation } = request;
  const isBatch = /[?&]batch=1(&|$)/.test(url);
  if (!(isBatch || url.includes(knownPath)) || navigation || !/^(GET|POST)$/.test(method)) return undefined;

  const { origin, pathname, search, searchParams } = new URL(url);
  const knownAt = pathname.lastIndexOf(knownPath);
  const pathsAt = knownAt < 0 ? pathname.lastIndexOf('/') + 1 : knownAt + knownPath.length;
  const endpoint = origin + pathname.slice(0, pathsAt);
  const paths = pathname.slice(pathsAt).split(/,|%2C/i);
  if ((knownAt < 0 && (!isBatch || endpoint.includes(','))) || paths.includes('')) return undefined;
  const otherParameters = search
    .slice(1)
    .split('&')
    .filter((pair) => pair && !/^(batch|input)=/.test(pair));
  const address = { endpoint, otherParameters };

  const type = method === 'GET' ? 'application/json' : (headers.get('content-type') ?? '');
  if (!isBatch && /^(multipart\/form-data|application\/octet-stream)/i.test(type)) {
    // Nothing in such a body shows whether the client has a transformer, and one that has none accepts any data.
    return { ...address, calls: [{ path: paths.join(), input: '' }], link: 'single', isWrapped: true };
  }
  const input = method === 'GET' ? (searchParams.get('input') ?? '') : textOf(request);
  if (input === undefined || !/^application\/json/i.test(type)) return undefined;
  const calls = isBatch ? batchOf(paths, input) : isShallowJson(input) && [{ path: paths.join(), input }];
  if (!calls) return undefined;
  const isStream = /application\/jsonl/.test(headers.get('trpc-accept') ?? headers.get('accept') ?? '');
  const link = isBatch ? (isStream ? 'stream' : 'batch') : 'single';
  return { ...address, calls, link, isWrapped: calls.every((call) => isSuperjson(call.input)) };
}

function urlOf({ endpoint, otherParameters }: TrpcRequest, calls: Call[], parameter: string): string {
  const query = [...otherParameters, parameter].filter(Boolean).join('&');
  return new URL(`${endpoint}${calls.map(({ path }) => path)}${query && `?${query}`}`).href;
}

/** The URL with which `httpLink` would make one query of a batch. */
export function urlOfQuery(request: TrpcRequest, call: Call): string {
  return urlOf(request, [call], call.input && `input=${encodeURIComponent(call.input)}`);
}

/** A batch of only these mutations. */
export function batchOfMutations(request: TrpcRequest, calls: Call[]): { url: string; body: string } {
  const inputs = calls.flatMap(({ input }, index) => (input ? `"${index}":${input}` : []));
  return { url: urlOf(request, calls, 'batch=1'), body: `{${inputs}}` };
}
