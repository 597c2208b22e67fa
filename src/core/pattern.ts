import { demand, isObject } from './config/check.js';

/** What a function pattern is asked about. */
export interface Target {
  url: URL;
  request: Request;
}

/**
 * Picks requests by URL: a prefix in which `*` matches anything, a RegExp or URLPattern tried on the whole URL,
 * or a synchronous function.
 *
 * @example
 * const patterns: Pattern[] = ['/api/', /\.png$/, ({ url }) => url.searchParams.has('draft')];
 */
export type Pattern = string | { test(url: string): boolean } | ((target: Target) => boolean);

export function checkPattern(value: unknown, path: string): Pattern {
  const valid =
    typeof value === 'string'
      ? value !== '' && isHttp(value)
      : typeof value === 'function'
        ? value.constructor.name !== 'AsyncFunction'
        : isObject(value) && typeof value.test === 'function';
  return demand(
    value,
    path,
    valid,
    'an http(s) URL prefix, a RegExp, a URLPattern or a synchronous function',
  );
}

function isHttp(prefix: string): boolean {
  try {
    return /^https?:$/.test(new URL(prefix, 'https://scope.invalid/').protocol);
  } catch {
    return false;
  }
}

/** True if `text` starts with `parts`, with anything between them. Unlike a RegExp, it never backtracks. */
function startsWithParts(text: string, parts: string[]): boolean {
  let from = 0;
  return parts.every((part, index) => {
    const at = text.indexOf(part, from);
    from = at + part.length;
    return index === 0 ? at === 0 : at >= 0;
  });
}

function compilePrefix(prefix: string, scope: string): (target: Target) => boolean {
  const { origin, pathname, search } = new URL(prefix, scope);
  // Origin and path are matched apart, or https://*.example.com/ would match https://other.test/x.example.com/.
  // Chromium writes a star in a host as %2A.
  const originParts = `${origin}/`.split(/\*|%2A/);
  const pathParts = (pathname + search).split('*');
  return ({ url }) =>
    startsWithParts(`${url.origin}/`, originParts) && startsWithParts(url.pathname + url.search, pathParts);
}

/** One test that passes when any of the patterns matches. */
export function compilePatterns(patterns: Pattern[], scope: string): (target: Target) => boolean {
  const tests = patterns.map((pattern): ((target: Target) => boolean) => {
    if (typeof pattern === 'string') return compilePrefix(pattern, scope);
    if (typeof pattern === 'function') return pattern;
    // search, unlike test, keeps no position between calls on a RegExp with the g flag.
    if (pattern instanceof RegExp) return ({ url }) => url.href.search(pattern) >= 0;
    return ({ url }) => pattern.test(url.href);
  });
  return (target) => tests.some((test) => test(target));
}
