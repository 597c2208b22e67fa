import { isJsonLike } from '../../../src/core/content-type.js';
import type { RouteCache } from '../options.js';
import { directivesOf } from './http/directives.js';
import { varyOf } from './http/vary.js';

/** Statuses that may be stored without explicit freshness (RFC 9110 section 15.1), less redirects and 206. */
const CACHEABLE_BY_DEFAULT = [200, 203, 204, 404, 405, 410, 414, 501];

/** Some APIs, such as PostgREST, send a page of a list as 206. If the URL alone chose the page, that is its whole answer. */
function isPageOfList(request: Request, status: number, headers: Headers): boolean {
  const isOfRecords = isJsonLike({ headers }) && !/^bytes/i.test(headers.get('content-range') ?? '');
  return status === 206 && isOfRecords && !request.headers.has('range');
}

/** Why a response may not be stored, or undefined if it may (RFC 9111 section 3). */
export function whyNotStorable(
  request: Request,
  { status: given, headers }: Pick<Response, 'status' | 'headers'>,
  rules: RouteCache,
  user: string | undefined,
  stored?: { status: number },
): string | undefined {
  const status = isPageOfList(request, given, headers) ? 200 : given;
  const directives = directivesOf(headers);
  const type = headers.get('content-type') ?? '';
  const vary = varyOf(headers);
  const understood = CACHEABLE_BY_DEFAULT.includes(status);
  const explicit = 'max-age' in directives || 'public' in directives || headers.has('expires');

  if (request.method === 'HEAD') return 'method';
  if (rules.strategy === 'http' ? !understood && !explicit : ![200, 203, 204].includes(status))
    return 'status';
  // These answer one request's range, condition, credentials or pace, and say nothing of the resource.
  if (isAboutRequest(status) || headers.has('holdfast-refused')) return 'status';
  // An outage must not cost the copy that could stand in for the next one.
  if (status >= 500 && stored && stored.status < 500) return 'status';
  if ('must-understand' in directives ? !understood : 'no-store' in directives && !rules.ignoreNoStore) {
    return 'no-store';
  }
  if (vary.includes('*')) return 'vary';
  if (vary.includes('cookie') && user === undefined && !rules.ignoreVaryCookie) return 'vary-cookie';
  if (/event-stream|x-mixed-replace/i.test(type)) return 'stream';
  return undefined;
}

/**
 * Whether an answer is a page in place of what was asked for. Single-page hosts answer unknown paths with their index
 * page, and proxies and captive portals with a login. `copy` is the stored answer, while that may still be served.
 */
export function isPageInstead(
  { destination, headers: asked }: Request,
  { status, headers }: Pick<Response, 'status' | 'headers'>,
  copy?: { status: number; headers: [string, string][] },
): boolean {
  if (status !== 200 || !/html/i.test(headers.get('content-type') ?? '')) return false;
  const accept = asked.get('accept') ?? '';
  const takesOnlyJson = /json/.test(accept) && !/html|\*\/\*(?!;)/.test(accept);
  const storedType = copy?.status === 200 && new Headers(copy.headers).get('content-type');
  return (
    /script|style|work|image|font/.test(destination) ||
    takesOnlyJson ||
    (!!storedType && !/html/i.test(storedType))
  );
}

export function isAboutRequest(status: number): boolean {
  return [206, 304, 401, 407, 408, 412, 416, 429].includes(status);
}
