import { digest } from '../../../src/core/bytes.js';
import { selectionOf } from './http/vary.js';

/** A URL without the `name=value` pairs of its query that `goes` picks. */
export function withoutParams(url: string, goes: (pair: string) => boolean): string {
  const queryAt = url.indexOf('?');
  if (queryAt < 0) return url;
  // Split by hand: URLSearchParams would re-encode the parameters that stay.
  const kept = url
    .slice(queryAt + 1)
    .split('&')
    .filter((pair) => !goes(pair));
  return url.slice(0, kept.length ? queryAt + 1 : queryAt) + kept.join('&');
}

/** The URL that an entry is filed under: no fragment, and none of the ignored query parameters. */
export function entryUrl(url: string, ignoreParams: boolean | string[] = false): string {
  const [bare = ''] = url.split('#', 1);
  if (!ignoreParams) return bare;
  return withoutParams(bare, (pair) => {
    const [name = ''] = new URLSearchParams(pair).keys();
    const ignores = (pattern: string): boolean =>
      pattern.endsWith('*') ? name.startsWith(pattern.slice(0, -1)) : name === pattern;
    return ignoreParams === true || ignoreParams.some(ignores);
  });
}

/** For two URLs as the browser writes them, in which a slash ends the origin. */
export function isSameOrigin(one: string, other: string): boolean {
  return one.startsWith(other.slice(0, other.indexOf('/', 'https://'.length) + 1));
}

/** Whose entries a request may see. */
export interface Reader {
  user: string | undefined;
  shared: boolean;
  /** What else identifies the read: the hash of a POST's body. */
  readKey: string | undefined;
  sameOrigin: boolean;
}

/** What the keys of all variants of a read begin with. No such prefix begins another. */
export async function keyPrefix(url: string, request: Request, reader: Reader): Promise<string> {
  const { credentials, integrity, headers } = request;
  const { user, shared, readKey, sameOrigin } = reader;
  // A named user's token may rotate; without a name, the token is all that tells users apart.
  const owner = shared ? 0 : (user ?? [await digest(headers.get('authorization') ?? '')]);
  const cookies = sameOrigin ? credentials !== 'omit' : credentials === 'include';
  return `${url} ${JSON.stringify([owner, +cookies, integrity, readKey ?? ''])}`;
}

/** What a prefix has in common with those that differ only in their `readKey`, which holds no comma. */
export function withoutReadKey(prefix: string): string {
  return prefix.slice(0, prefix.lastIndexOf(',') + 1);
}

/** A whole key: the prefix, and the hash of the request's values for the headers that the response varies on. */
export async function variantKey(prefix: string, vary: string[], headers: Headers): Promise<string> {
  return prefix + (await digest(selectionOf(vary, headers)));
}

export function prefixOf(key: string): string {
  return key.slice(0, key.lastIndexOf(']') + 1);
}
