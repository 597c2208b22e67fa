import { checkHeaders } from '../../core/config/auth-options.js';
import { callable, fields } from '../../core/config/check.js';
import { chain, type Stage } from '../../core/stage.js';
import { type CredentialHeaders, refreshStage } from '../../stages/refresh.js';
import { withHeaders } from '../../stages/rewrite.js';
import { keepRequestAlive } from '../call/keep-request-alive.js';
import { standingAside } from './standing-aside.js';

export interface ClientAuthOptions {
  /** The credentials to send now: `{}` for a cookie, `undefined` while nobody is signed in. */
  headers(): CredentialHeaders | undefined | Promise<CredentialHeaders | undefined>;
  /** Renews what `headers` gives. It must not call through this stage. If it throws, the 401 stands. */
  refresh(): Promise<unknown>;
}

/**
 * Adds credentials, and answers a 401 with one refresh for all the calls that met it. It leaves the refresh to a
 * worker that has its own.
 *
 * @example
 * auth({ headers: () => ({ Authorization: `Bearer ${session.token}` }), refresh: () => session.renew() });
 */
export function auth(options: ClientAuthOptions): Stage {
  const { headers, refresh } = fields(options, 'auth', {
    headers: callable<ClientAuthOptions['headers']>,
    refresh: callable<ClientAuthOptions['refresh']>,
  });
  // The refresh stage tells new credentials from old by their identity.
  let last: CredentialHeaders | undefined;

  async function current(): Promise<CredentialHeaders | undefined> {
    const given = await headers();
    if (JSON.stringify(given) !== JSON.stringify(last)) last = given && checkHeaders(given, 'auth.headers()');
    return last;
  }

  async function renew(): Promise<void> {
    await refresh();
    // A renewed cookie leaves the headers as they were.
    last &&= { ...last };
  }

  const refreshing = standingAside((route) => route.refresh, refreshStage({ current, renew }));
  const signing: Stage = async ({ request }, next) =>
    next({ request: withHeaders(request, (await current()) ?? {}) });
  return (context, next) => chain([refreshing, keepRequestAlive, signing], next)(context);
}
