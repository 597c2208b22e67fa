import { demand, refuse } from '../core/config/check.js';
import type { AnyOptions, ClientOptions, Query } from './options.js';

function encode(value: unknown): string {
  return encodeURIComponent(value instanceof Date ? value.toISOString() : `${value}`);
}

function isNested(value: unknown): value is object {
  return typeof value === 'object' && !(value instanceof Date || value instanceof URL);
}

function pairs(name: string, value: unknown, format: AnyOptions['arrayFormat']): string[] {
  if (value === undefined || value === null) return [];
  if (!isNested(value)) return [`${encode(name)}=${encode(value)}`];
  const isList = Array.isArray(value) || value instanceof Set;
  const items = isList ? [...value].filter((item) => item !== undefined && item !== null) : [];
  if (!isList || items.some(isNested))
    return Object.entries(isList ? items : value).flatMap(([key, item]) =>
      pairs(`${name}[${key}]`, item, format),
    );
  if (format === 'comma' && items.length) return [`${encode(name)}=${items.map(encode)}`];
  return items.flatMap((item) => pairs(format === 'brackets' ? `${name}[]` : name, item, format));
}

function fill(path: string, params: AnyOptions['params']): string {
  // A query may hold braces of its own, as a server's link to the next page can.
  return path.replace(/^[^?#]*/, (template) =>
    template.replace(/{([^{}]+)}/g, (_, name) => {
      const value = params?.[name] ?? undefined;
      // No encoding keeps `..` from climbing, and an empty segment names the whole collection.
      const valid = value !== undefined && !/^\.{0,2}$|^\[object /.test(`${value}`);
      demand(value, `options.params.${name}`, valid, 'a string or a number, but not "", "." or ".."');
      return `${[value].flat().map(encode)}`;
    }),
  );
}

/** A call's whole URL. `defaults` give way to the call's own query, and to one written in the path. */
export function buildUrl(
  path: string,
  { baseUrl, params, query, arrayFormat }: AnyOptions & Pick<ClientOptions, 'baseUrl'>,
  defaults?: Query,
): URL {
  const here = globalThis.document?.baseURI ?? globalThis.location?.href;
  const filled = fill(demand(path, 'The path', typeof path === 'string', 'a string'), params);
  const isWhole = /^https?:\/\//i.test(filled);
  const target =
    !baseUrl || isWhole
      ? filled
      : /^($|\?)/.test(filled)
        ? baseUrl + filled
        : `${`${baseUrl}`.replace(/\/$/, '')}/${filled.replace(/^[/\\]+/, '')}`;
  let url: URL;
  try {
    url = new URL(target, here);
  } catch {
    refuse(`"${target}"`, 'is not a whole URL', 'Give the client a baseUrl that starts with http');
  }
  // The client's headers are meant for one server.
  if (baseUrl && isWhole && url.origin !== new URL(baseUrl, here).origin)
    refuse(url.origin, 'is not the origin of baseUrl', 'Use another client for it');

  if (query || defaults) {
    url.search = [
      url.search.slice(1) || [],
      ...Object.entries({ ...defaults, ...query }).map(([name, value]) =>
        query?.[name] === undefined && url.searchParams.has(name)
          ? []
          : pairs(name, value === undefined ? defaults?.[name] : value, arrayFormat),
      ),
    ]
      .flat()
      .join('&');
  }
  return url;
}
