import type { Pending } from '../../../../src/link/api/users.js';
import type { User } from '../../../../src/stages/credentials.js';
import type { Page } from './pages.js';

/** All that is known of who is signed in. It is stored whole; see docs/stored-formats.md before changing it. */
export interface Login {
  user?: User;
  /** Pages name the user as they load (`data-user`), so a new page may be about to name another. */
  namedByPages?: boolean;
  /** Oldest first. */
  pages?: Page[];
  /** The last page that came from the server with the user in its HTML. Asking for it again tells who it is now. */
  witness?: string;
  /** Digests of the login cookies that scripts could see when the user was last confirmed. */
  cookies?: string[];
  /** When the last user signed out, and which tabs were open then. The logout request may come later. */
  signedOut?: { at: number; tabs: string[] };
  /** Set from a change of user until every feature has erased what it holds of the last one. */
  unerased?: { id: string | undefined; pending: Pending };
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
  if (!signedOut || now > signedOut.at + LOGOUT_WAIT_MS) return false;
  if (clientId && !signedOut.tabs.includes(clientId)) return false;
  // The cache files a read under its own token.
  return credentials !== 'omit' && !headers.has('authorization');
}
