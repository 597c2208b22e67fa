import type { SignIn } from '../../core/config/auth-options.js';

/** What becomes of undelivered writes. */
export type Pending = 'keep' | 'discard';

export interface UserApi {
  /** The signed-in user's id. */
  current(): Promise<string | undefined>;
  /** Names the user to whom reads and writes belong from now on, in every tab. */
  signIn(user: SignIn): Promise<void>;
  /** Erases the user's cached reads and credentials. Kept writes, the default, wait for their next sign-in. */
  signOut(options?: { pending?: Pending }): Promise<void>;
}

export interface UserEvents {
  /** Someone signed in, was given new headers, or signed out (`id` is then `undefined`). */
  user: { id: string | undefined };
}
