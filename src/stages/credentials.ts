import { HoldfastError } from '../core/errors.js';
import { type Context, isRead, type Stage } from '../core/stage.js';
import type { CredentialHeaders } from './refresh.js';
import { isFromElsewhere, withHeaders } from './rewrite.js';

export interface User {
  id: string;
  headers: CredentialHeaders;
  /** The only origins that see the headers. */
  origins: string[];
}

/** The user's credentials, if this request is theirs and goes where they may be shown. */
export function credentialsFor(
  user: User | undefined,
  context: Pick<Context, 'request' | 'user'>,
): CredentialHeaders | undefined {
  const { request } = context;
  const applies =
    user && user.id === context.user && request.credentials !== 'omit' && !isFromElsewhere(request);
  return applies && user.origins.includes(new URL(request.url).origin) ? user.headers : undefined;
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
    const added = Object.entries(credentials).filter(([name]) => replay || !request.headers.has(name));
    if (ownerHeader && !isRead(context)) added.push([ownerHeader, encodeURIComponent(user.id)]);
    return next(added.length ? { request: withHeaders(request, Object.fromEntries(added)) } : undefined);
  };
}
