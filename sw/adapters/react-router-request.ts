import type { AdapterRequest } from '../../src/core/adapter.js';

/** `/_root.data` is the home page's. `/_.data` keeps a trailing slash, under a flag of React Router 7. */
const SUFFIX = /(?:(\/)_(?:root)?)?\.data$/;
/** React Router sends every action's body as one of these. */
const ACTION_TYPE = /json|^text\/plain|form-urlencoded|form-data/i;

/** React Router marks its requests only by their path, and adds no header to the browser's but `Content-Type`. */
export function isDataRequest({ url, method, headers, navigation }: AdapterRequest): boolean {
  const hasOwnHeaders =
    (!/^(GET|HEAD)$/.test(method) && !ACTION_TYPE.test(headers.get('content-type') ?? '')) ||
    (headers.get('accept') ?? '*/*') !== '*/*' ||
    ['authorization', 'x-requested-with', 'range'].some((name) => headers.has(name));
  return !navigation && !hasOwnHeaders && new URL(url).pathname.endsWith('.data');
}

/** The address of the page whose loaders or action a request is for. */
export function pageOf(request: AdapterRequest): string {
  const url = new URL(request.url);
  url.pathname = url.pathname.replace(SUFFIX, '$1');
  if (url.searchParams.has('_routes')) url.searchParams.delete('_routes');
  return url.href;
}

/** The build whose routes a request for lazy route discovery asks about. */
export function manifestVersionOf({ url }: AdapterRequest): string | undefined {
  const { pathname, searchParams } = new URL(url);
  return (pathname.endsWith('/__manifest') && searchParams.get('version')) || undefined;
}
