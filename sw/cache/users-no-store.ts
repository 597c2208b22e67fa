import { userNamedIn } from '../../src/core/html/named-user.js';
import { scanHtml } from '../../src/core/html/scan.js';
import type { Context, Stage } from '../../src/core/stage.js';

export interface NoStoreContext extends Context {
  /** Set when `no-store` answers are stored for this request's user if they pass this test, whatever the route says. */
  readonly storesNoStore?: typeof isUsersOwn;
}

/** What `data-ignore-no-store` adds to the routes of `data-cache`. Nothing would erase what was stored for nobody. */
export const storeNoStoreForUser: Stage = ({ user }, next) =>
  next({ storesNoStore: user === undefined ? undefined : isUsersOwn } as Partial<NoStoreContext>);

/**
 * Whether an answer is the asking user's own. A page is asked for before it can name its user, so it may turn out
 * to be a login page, or the first page of someone else. Only its tag can tell.
 */
function isUsersOwn({ request, user }: Context, headers: Headers, body: ArrayBuffer): boolean {
  const isHtml = /html/i.test(headers.get('content-type') ?? '');
  const named = isHtml ? userNamedIn(scanHtml(new TextDecoder().decode(body))) : undefined;
  return named === undefined ? request.mode !== 'navigate' : named === user;
}
