import { HoldfastError } from '../core/errors.js';
import { type Context, isRead, type Stage } from '../core/stage.js';
import type { CredentialHeaders } from './refresh.js';
import { isFromElsewhere, withHeaders } from './rewrite.js';

export interface User {
  id: string;
  headers: CredentialHeaders;
  /** The only origins that see the headers. */
  origins: string[];
  /** When the app gave the headers. */
  since?: number;
  /** The headers that the app gave, once a refresh has replaced them. The app may go on sending those. */
  given?: CredentialHeaders;
}

type Asking = Pick<Context, 'request' | 'user' | 'madeAt'>;

/** The user's credentials, if this request is theirs and goes where they may be shown. */
export function credentialsFor(user: User | undefined, context: Asking): CredentialHeaders | undefined {
  const { request } = context;
  if (!user || user.id !== context.user || isFromElsewhere(request)) return undefined;
  // `omit` asks for no credentials but those that the request brings itself.
  const wantsNone =
    request.credentials === 'omit' && !Object.keys(user.headers).some((name) => request.headers.has(name));
  return !wantsNone && user.origins.includes(new URL(request.url).origin) ? user.headers : undefined;
}

/** Whether the app gave a request credentials of its own, which are not the user's and must stay as they are. */
export function hasOtherCredentials(user: User | undefined, { request, madeAt }: Asking): boolean {
  // The app may have made a stored write with a token that it has replaced since.
  if (!user || (madeAt !== undefined && madeAt <= (user.since ?? Infinity))) return false;
  const known = [new Headers(user.headers), new Headers(user.given)];
  return ['authorization', ...Object.keys(user.headers)].some((name) => {
    const value = request.headers.get(name);
    return value !== null && known.every((headers) => headers.get(name) !== value);
  });
}

/** The last stage: however long a request has waited, it leaves as its own user or not at all. */
export function credentialsStage(
  signedIn: (context: Context) => Promise<User | undefined>,
  ownerHeader?: string,
): Stage {
  return async (context, next) => {
    if (context.user === undefined && !context.replay) return next();
    const user = await signedIn(context);
    if (user?.id !== context.user) {
      throw new HoldfastError(
        'user-changed',
        'The user who made this request has signed out.',
        'Sign them in again to send it.',
      );
    }
    const credentials = credentialsFor(user, context);
    if (!user || !credentials) return next();

    // A header that the app set just now is at least as fresh as ours. One that was stored with a write is not.
    const { request, replay } = context;
    const replaces = replay && !hasOtherCredentials(user, context);
    const isBare = request.credentials === 'omit';
    const added = Object.entries(credentials).filter(([name]) =>
      request.headers.has(name) ? replaces : !isBare,
    );
    if (ownerHeader && !isBare && !isRead(context)) added.push([ownerHeader, encodeURIComponent(user.id)]);
    return next(added.length ? { request: withHeaders(request, Object.fromEntries(added)) } : undefined);
  };
}
