import type { Context, Stage } from '../core/stage.js';
import { withHeaders } from './rewrite.js';

export type CredentialHeaders = Record<string, string>;

export interface Renewable {
  /** The credentials that this request would go out with now, or `undefined` if they are not for it. */
  current(context: Context): Promise<CredentialHeaders | undefined>;
  /** Gets new credentials. After it, `current` gives a new object. A rejection lets the 401 stand. */
  renew(context: Context): Promise<unknown>;
}

/** Answers a 401 with one renewal, shared by every request that met it, and then sends each once more. */
export function refreshStage({ current, renew }: Renewable): Stage {
  // Keyed by the credentials that were refused. A failed renewal is forgotten, so that a later 401 tries again.
  const renewals = new WeakMap<CredentialHeaders, Promise<unknown>>();

  function renewOnce(refused: CredentialHeaders, context: Context): Promise<unknown> {
    const renewal =
      renewals.get(refused) ??
      renew(context)
        .catch(() => context.trace('refresh', 'failed'))
        .finally(() => renewals.delete(refused));
    renewals.set(refused, renewal);
    return renewal;
  }

  return async (context, next) => {
    const used = await current(context);
    if (!used) return next();
    const response = await next({ request: context.request.clone() });
    if (response.status !== 401) return response;

    if ((await current(context)) === used) await renewOnce(used, context);
    const renewed = await current(context);
    if (!renewed || renewed === used) return response;

    context.trace('refresh', 'sent again with new credentials');
    response.body?.cancel().catch(() => {});
    return next({ request: withHeaders(context.request, renewed) });
  };
}
