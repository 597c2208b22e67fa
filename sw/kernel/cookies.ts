export interface Cookie {
  name: string;
  value: string;
}

declare const self: { cookieStore?: { getAll(): Promise<Cookie[]> } };

/** All but the `HttpOnly` ones. Undefined where the browser shows a worker none. */
export async function visibleCookies(): Promise<Cookie[] | undefined> {
  return self.cookieStore?.getAll().catch(() => undefined);
}
