import { demand, refuse } from '../../core/config/check.js';
import type { AnyOptions, ClientOptions, Query } from '../call/options.js';

function encode(value: unknown): string {
  return encodeURIComponent((value as Date).toJSON?.() ?? value);
}

function queryPairs(name: string, value: unknown, format: AnyOptions['arrayFormat']): string[] {
  if (value === undefined || value === null) return [];
  if (typeof value !== 'object' || 'toJSON' in value) return [`${encode(name)}=${encode(value)}`];
  // A Set or a Map has no entries to list, and a filter that vanished would select everything.
  demand(value, `query.${name}`, Array.isArray(value) || !(Symbol.iterator in value), 'plain data');
  const items = Array.isArray(value) && value.filter((item) => item !== undefined && item !== null);
  if (!items || items.some((item) => typeof item === 'object' && !item.toJSON))
    return Object.entries(value).flatMap(([key, item]) => queryPairs(`${name}[${key}]`, item, format));
  if (format === 'comma' && items.length) return [`${encode(name)}=${items.map(encode).join(',')}`];
  return items.flatMap((item) => queryPairs(format === 'brackets' ? `${name}[]` : name, item, format));
}

function fillParams(path: string, params: AnyOptions['params']): string {
  // A query may hold braces of its own, as a server's link to the next page can.
  return path.replace(/{([^{}?#]+)}|[?#].*/gs, (whole, name) => {
    if (!name) return whole;
    const value = params?.[name] ?? '';
    // No encoding keeps `..` from climbing, and an empty segment names the whole collection.
    const valid = !Number.isNaN(value) && !/^(\.{0,2}$|\[object )/.test(`${value}`);
    demand(params?.[name], `params.${name}`, valid, 'a path segment');
    return [value].flat().map(encode).join(',');
  });
}

/** Puts one slash between the two, unless the path is empty or only a query. */
function joinToBase(baseUrl: string, path: string): string {
  if (path === '' || path.startsWith('?')) return baseUrl + path;
  return `${baseUrl.replace(/\/$/, '')}/${path.replace(/^[/\\]+/, '')}`;
}

/** A call's whole URL. A query written in the path beats the client's, but not the call's `own`. */
export function buildUrl(
  path: string,
  { baseUrl, params, query, arrayFormat }: AnyOptions & Pick<ClientOptions, 'baseUrl'>,
  own?: Query,
): URL {
  const here = globalThis.document?.baseURI ?? globalThis.location?.href;
  const filled = path.includes('{') ? fillParams(path, params) : path;
  const isWhole = /^https?:\/\//i.test(filled);
  const target = !baseUrl || isWhole ? filled : joinToBase(`${baseUrl}`, filled);
  let url: URL;
  try {
    url = new URL(target, here);
  } catch {
    refuse(`"${target}"`, 'is not a whole URL', 'Give a baseUrl');
  }
  // The client's headers are meant for one server.
  if (baseUrl && isWhole && url.origin !== new URL(baseUrl, here).origin)
    refuse(url.origin, 'is not the origin of baseUrl', 'Use another client');

  for (const name in query) {
    if (url.searchParams.has(name)) {
      if (own?.[name] === undefined) continue;
      url.searchParams.delete(name);
    }
    const existing = url.search ? [url.search] : [];
    url.search = [...existing, ...queryPairs(name, query[name], arrayFormat)].join('&');
  }
  return url;
}
