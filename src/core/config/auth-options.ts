import { callable, demand, fields, list, optional, record, refuse, text, token } from './check.js';

export interface AuthOptions {
  /**
   * Called in the worker after a 401, once for all tabs. It returns the user's new headers, or nothing if it
   * renewed a cookie. Its own fetches bypass every route. If it throws, the 401 stands.
   */
  refresh?: (user: {
    id: string;
    headers: Record<string, string>;
  }) => Promise<Record<string, string> | undefined>;
  /** A header that carries each write's owner, percent-encoded, for the server to check against its cookie. */
  ownerHeader?: string;
}

export function checkAuth(value: unknown, path: string): AuthOptions {
  return fields(value, path, {
    refresh: optional(callable<AuthOptions['refresh']>),
    ownerHeader: optional(token),
  });
}

export function checkHeaders(value: unknown, path: string): Record<string, string> {
  // The values are secrets, so an error does not repeat them.
  const headers = record((item, itemPath) =>
    typeof item === 'string' && /^[\t -\xff]*$/.test(item)
      ? item
      : refuse(itemPath, 'is not a header value', 'Give one line of Latin-1 text'),
  )(value, path);
  for (const name of Object.keys(headers)) token(name, `A name in ${path}`);
  return headers;
}

function checkOrigin(value: unknown, path: string): string {
  const valid = /^https?:\/\/[\w.[\]:-]+\/?$/.test(text(value, path));
  return new URL(demand<string>(value, path, valid, 'an origin, such as https://api.example.com')).origin;
}

export interface SignIn {
  id: string;
  /** Added to the user's requests on every route. Left out for the same user, the earlier ones stay. */
  headers?: Record<string, string>;
  /** Where the headers may go. Default: the app's own origin. */
  origins?: string[];
}

export function checkSignIn(value: unknown, path: string): SignIn {
  return fields(value, path, {
    id: text,
    headers: optional(checkHeaders),
    origins: optional(list(checkOrigin)),
  });
}
