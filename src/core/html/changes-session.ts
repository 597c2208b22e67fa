import type { AdapterRequest } from '../adapter.js';
import { isLoginUrl } from './login-page.js';
import { sentFields } from './sent-fields.js';

const LOGOUT_PATH = /\/(log|sign)[-_]?(out|off)(\.\w+)?\/?$/i;
const PASSWORD_FIELD = /(pass(word|wd)?|pwd)\]?$/i;
const USER_FIELD = /(user(name)?|login|log|e-?mail)\]?$/i;
/** What else a login form sends: its token, its buttons and where to go next. */
const SIDE_FIELD = /token|csrf|nonce|remember|next|return|redirect|submit|commit|action|login/i;

/** Whether a form holds a user's name, one password, and nothing else that a person typed. */
function hasOnlyCredentials(fields: { name: string }[]): boolean {
  const names = fields.map(({ name }) => name);
  const others = names.filter((name) => !PASSWORD_FIELD.test(name));
  return (
    names.length - others.length === 1 &&
    others.some((name) => USER_FIELD.test(name)) &&
    others.every((name) => USER_FIELD.test(name) || SIDE_FIELD.test(name))
  );
}

/** Replayed later, a login or logout would change who is signed in behind the person's back. */
export function changesSession(request: AdapterRequest, fields = sentFields(request)): boolean {
  const { pathname } = new URL(request.url);
  if (isLoginUrl(request.url) || LOGOUT_PATH.test(pathname) || hasOnlyCredentials(fields)) return true;
  // Rails has a session as a resource, which is created with a password, and deleted.
  if (!/\/sessions?\/?$/.test(pathname)) return false;
  return (
    request.method === 'DELETE' ||
    fields.some(({ name, value }) => /password/i.test(name) || `${name}=${value}` === '_method=delete')
  );
}
