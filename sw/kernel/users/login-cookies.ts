import { digest } from '../../../src/core/bytes.js';
import { within } from '../../../src/link/deadline.js';
import { visibleCookies } from '../cookies.js';
import type { Login } from './rules/login.js';

const READ_WAIT_MS = 1000;
/** Whole names only: analytics and chat widgets have cookies with "session" in their names, which change all the time. */
const LOGIN_COOKIE =
  /^(__Host-|__Secure-)?(session(_?id)?|sid|phpsessid|user(_?id|_?name)?|uid|auth|login)$/i;

/** Digests of the cookies that are named like a login's. A worker sees none that is HttpOnly, and old browsers none. */
export async function readLoginCookies(): Promise<string[]> {
  const cookies = (await within(READ_WAIT_MS, visibleCookies(), () => undefined)) ?? [];
  return Promise.all(
    cookies
      .filter(({ name }) => LOGIN_COOKIE.test(name))
      .map(({ name, value }) => digest(`${name}=${value}`)),
  );
}

/** A cookie that is gone does not count, since closing the browser does that. */
export async function hasNewLoginCookie({ cookies }: Login): Promise<boolean> {
  return !!cookies && (await readLoginCookies()).some((cookie) => !cookies.includes(cookie));
}
