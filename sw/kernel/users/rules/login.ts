import type { TokenUser } from '../../../../src/core/adapter.js';
import type { Pending } from '../../../../src/link/api/users.js';
import type { User } from '../../../../src/stages/credentials.js';
import { awaitedForMs, type Page, SCRIPT_LOGIN } from './pages.js';

/** The latest token that the app sent to an origin, and whose it is. */
export interface Bearer extends TokenUser {
  origin: string;
  authorization: string;
}

/**
 * All that is known of who is signed in. It is stored whole, so see docs/reference/stored-formats.md before
 * changing it.
 */
export interface Login {
  user?: User;
  /** The most recent last. */
  bearers?: Bearer[];
  /** Pages name the user as they load (`data-user`), so a new page may be about to name another. */
  namedByPages?: boolean;
  /** Oldest first. */
  pages?: Page[];
  /** The last page that came from the server with the user in its HTML. Asking for it again tells who it is now. */
  witness?: string;
  /** Digests of the login cookies that scripts could see when the user was last confirmed. */
  cookies?: string[];
  /** The server has named nobody since the user was last confirmed. */
  sessionEnded?: boolean;
  /** When the last user signed out, and which tabs were open then. The logout request may come later. */
  signedOut?: { at: number; tabs: string[] };
  /** Set from a change of user until every feature has erased what it holds of the last one. */
  unerased?: { ids: (string | undefined)[]; pending: Pending };
}

/** Those whose writes may be shown and sent: the signed-in user or nobody, and then the tokens' users. */
export function ownersOf({ user, bearers = [] }: Login): (string | undefined)[] {
  return [...new Set([user?.id, ...bearers.map(({ id }) => id)])];
}

/** The user that the app is told of. */
export function currentOf({ user, bearers }: Login): string | undefined {
  return user?.id ?? bearers?.at(-1)?.id;
}

/**
 * Whether a script has just sent a login, after the session had ended. The worker may not see its answer, but can ask
 * the server at once: no cookie is left that would still name the last user.
 */
export function isLoggingInAgain({ sessionEnded, pages = [] }: Login, now: number): boolean {
  const awaited = pages.filter((page) => awaitedForMs(page, now));
  return !!sessionEnded && awaited.length === 1 && awaited[0]?.id === SCRIPT_LOGIN;
}

/** Whether a token takes the place of the one before. A tab that has not heard of a rotation still sends the old one. */
export function isNews(
  before: Bearer | undefined,
  { id, authorization, issuedAt = Infinity }: Bearer,
): boolean {
  if (before?.id !== id) return true;
  return authorization !== before.authorization && issuedAt >= (before.issuedAt ?? -Infinity);
}

/** How long the cookie of a user who has signed out is taken to last, unless a logout request is seen later. */
const LOGOUT_WAIT_MS = 60_000;

/** Whether a tab's request, which is nobody's, may still get the answer of the user who has just signed out. */
export function mayCarryOldCookie(
  { signedOut }: Login,
  clientId: string,
  { credentials, headers }: Pick<Request, 'credentials' | 'headers'>,
  now: number,
): boolean {
  if (!signedOut || Math.abs(now - signedOut.at) > LOGOUT_WAIT_MS) return false;
  if (clientId && !signedOut.tabs.includes(clientId)) return false;
  // The cache files a read under its own token.
  return credentials !== 'omit' && !headers.has('authorization');
}
