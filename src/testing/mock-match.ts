import { demand, fields, optional, record, text, token } from '../core/config/check.js';

type Wanted = string | number | boolean | RegExp;

/** What a request must also have. Anything more that it has is ignored. */
export interface Conditions {
  /** A list must match every value of that name, in order. */
  query?: Record<string, Wanted | Wanted[]>;
  headers?: Record<string, Wanted>;
}

/** Gives the path's parameters if the request matches. */
export type Matcher = (request: Request) => Record<string, string> | undefined;

function fits(wanted: Wanted, actual: string | null | undefined): boolean {
  // search, unlike test, keeps no position between calls on a RegExp with the g flag.
  return wanted instanceof RegExp
    ? typeof actual === 'string' && actual.search(wanted) >= 0
    : `${wanted}` === actual;
}

function decode(part: string): string {
  try {
    return decodeURIComponent(part);
  } catch {
    return part;
  }
}

function compilePath(pattern: string): (url: URL) => Record<string, string> | undefined {
  const [, origin, path = ''] = /^(https?:\/\/[^/]+)?(.*)$/s.exec(pattern) ?? [];
  demand(pattern, 'The path', /^([/*][^?#]*)?$/.test(path), 'a path or a URL; a query goes in { query }');
  const names: string[] = [];
  const source = (path || '/').replace(/{([^{}]+)}|\*|[^{*]+|{/g, (part, name) => {
    if (name) names.push(name);
    if (name || part === '*') return name ? '([^/]+)' : '.*';
    // Written as a URL writes it, so that '/towns/Tromsø' matches.
    return new URL(`http://host/_${part}_`).pathname.slice(2, -1).replace(/[^\w/]/g, '\\$&');
  });
  const expression = new RegExp(`^${source}$`);
  return (url) => {
    const found = (!origin || new URL(origin).origin === url.origin) && expression.exec(url.pathname);
    return found
      ? Object.fromEntries(names.map((name, at) => [name, decode(found[at + 1] ?? '')]))
      : undefined;
  };
}

export function createMatcher(method: string, path: string, conditions: Conditions): Matcher {
  const given = optional(
    record((value) => value as Wanted),
    {},
  );
  const { query, headers } = fields(conditions, 'conditions', { query: given, headers: given });
  const wantedMethod = token(method, 'The method').toUpperCase();
  const matchPath = compilePath(text(path, 'The path'));

  return (request) => {
    const url = new URL(request.url);
    const matches =
      (wantedMethod === '*' || wantedMethod === request.method.toUpperCase()) &&
      Object.entries(headers).every(([name, wanted]) => fits(wanted, request.headers.get(name))) &&
      Object.entries(query).every(([name, wanted]) => {
        const [all, actual] = [[wanted].flat(), url.searchParams.getAll(name)];
        return all.length === actual.length && all.every((each, at) => fits(each, actual[at]));
      });
    return matches ? matchPath(url) : undefined;
  };
}
