import type { AdaptedContext } from '../../kernel/adapted-reads.js';
import type { RouteCache } from '../options.js';
import { hiddenVary, varyOf } from '../rules/http/vary.js';
import { entryUrl } from '../rules/key.js';
import type { Read } from './read.js';

/* The cache's decisions in which a read's adapter has a say. */

/** The URL without the parameters that the route or the adapter ignores. */
export function filedUrl(url: string, rules: RouteCache, { adapted }: AdaptedContext): string {
  return entryUrl(entryUrl(url, rules.ignoreParams), adapted?.ignoreParams);
}

/** The names in an answer's `Vary`, less those that make no difference. A user's copies outlast their token. */
export function selectingHeaders(
  headers: Headers,
  { context, rules, sameOrigin }: Pick<Read, 'context' | 'rules' | 'sameOrigin'>,
): string[] {
  const { adapted, namedByToken }: AdaptedContext = context;
  if (!sameOrigin && !headers.has('vary')) return hiddenVary(navigator.language, adapted?.ignoreHeaders);
  const ignored = [
    ...(adapted?.ignoreHeaders ?? []),
    ...(namedByToken && !rules.shared ? ['authorization'] : []),
  ];
  return varyOf(headers).filter((name) => !ignored.includes(name));
}

/** Whether an answer may be stored, or may remove the stored copy. */
export function mayReplace(
  { request, replaces }: AdaptedContext,
  response: Response,
  body?: ArrayBuffer,
): boolean {
  if (!replaces) return true;
  const { status, headers, redirected, url } = response;
  const text = body && new TextDecoder().decode(body);
  return replaces({ status, headers, redirected, url: url || request.url, text }) !== false;
}
