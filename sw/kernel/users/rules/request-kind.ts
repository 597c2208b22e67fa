/** `login` is also a logout. A `form` may be one, and any `page` may follow one that the worker did not see. */
export type Kind = 'page' | 'form' | 'login';

type Head = Pick<Request, 'method' | 'url' | 'mode' | 'destination'>;

const LOGIN_PATH = /\/(wp-|user[-_]?)?(log|sign)[-_]?(in|on)(\.\w+)?(\/|$)/i;
const LOGOUT_PATH = /\/(user[-_]?)?(log|sign)[-_]?(out|off)(\.\w+)?(\/|$)/i;
/** These may be a login, or an API's own records. */
const SESSION_PATH = /\/(sessions?|auth|authenticate)\/?$/i;

export function isLogout({ method, url }: Head): boolean {
  const { pathname } = new URL(url);
  return LOGOUT_PATH.test(pathname) || (method === 'DELETE' && SESSION_PATH.test(pathname));
}

/** What a request may do to the login cookie, as far as its URL tells. `undefined` for a script's usual request. */
export function kindOf({ method, url, mode, destination }: Head): Kind | undefined {
  const { pathname, searchParams } = new URL(url);
  const namesLogin = LOGIN_PATH.test(pathname) || LOGOUT_PATH.test(pathname);
  if (mode !== 'navigate') {
    if (/^(GET|HEAD|OPTIONS)$/.test(method)) return undefined;
    return namesLogin ? 'login' : SESSION_PATH.test(pathname) ? 'form' : undefined;
  }
  // A hidden frame renews the login of the same user, often every few minutes.
  if (destination === 'iframe' && method === 'GET') return 'page';
  const endsOAuth = searchParams.has('code') && searchParams.has('state');
  if (namesLogin || endsOAuth) return 'login';
  return method === 'GET' ? 'page' : 'form';
}
