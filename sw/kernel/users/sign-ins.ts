import { checkHeaders, type SignIn } from '../../../src/core/config/auth-options.js';
import type { Context } from '../../../src/core/stage.js';
import type { Pending } from '../../../src/link/api/users.js';
import { within } from '../../../src/link/deadline.js';
import { inTurn } from '../../../src/link/in-turn.js';
import type { EveryPart } from '../feature.js';
import type { Basics } from '../runtime.js';
import { type Login, ownersOf } from './rules/login.js';
import type { UserStore } from './user-store.js';

declare const self: ServiceWorkerGlobalScope;

const REFRESH_DEADLINE_MS = 20_000;

/** Changes who is signed in, and tells the features. Callers take their `turn`; `also` is stored in the same step. */
export interface SignIns {
  turn: ReturnType<typeof inTurn>;
  signIn(user: SignIn, also?: (login: Login) => Login): Promise<void>;
  signOut(pending: Pending, also?: (login: Login) => Login): Promise<void>;
  /** Erases what is nobody's, and doubts the open tabs' cookie anew. */
  forgetNobody(): Promise<void>;
  /** Finishes an erasure that a stop of the worker cut short. */
  finishErasing(): Promise<void>;
  /** Asks `auth.refresh` for new credentials. It takes its own turn. */
  renew(context: Context): Promise<void>;
}

export function createSignIns(
  { scope, config, bus, now }: Basics,
  store: UserStore,
  everyPart: EveryPart,
): SignIns {
  const turn = inTurn();

  async function finishErasing(): Promise<void> {
    const { unerased } = await store.read();
    if (!unerased) return;
    try {
      for (const id of unerased.ids) await everyPart((part) => part.signOut?.(id, unerased.pending));
    } finally {
      await store.change(() => ({ unerased: undefined }));
    }
  }

  async function leave(pending: Pending, also?: (login: Login) => Login): Promise<void> {
    const tabs = (await self.clients.matchAll({ type: 'all' })).map(({ id }) => id);
    const left = (login: Login): Login => ({
      user: undefined,
      signedOut: { at: now(), tabs },
      bearers: undefined,
      unerased: { ids: ownersOf(login), pending },
      ...also?.(login),
    });
    await store.change(left, 'strict').finally(finishErasing);
  }

  async function signIn({ id, headers, origins }: SignIn, also?: (login: Login) => Login): Promise<void> {
    const { user: previous } = await store.read();
    const same = previous?.id === id ? previous : undefined;
    const user = {
      ...(same && !headers ? same : { id, headers: headers ?? {}, since: now() }),
      // Headers that are kept stay with the origins that they were given for.
      origins: origins ?? (headers ? undefined : same?.origins) ?? [new URL(scope).origin],
    };
    const left: Login =
      previous && !same ? { bearers: undefined, unerased: { ids: [previous.id], pending: 'keep' } } : {};
    await store.change((login) => ({ user, signedOut: undefined, ...left, ...also?.(login) }), 'strict');
    await finishErasing();
    await everyPart((part) => part.signIn?.(id, previous?.id));
    if (!same || headers) bus.emit('user', { id });
  }

  async function renew({ replay }: Context): Promise<void> {
    const { user } = await store.read();
    if (!user) return;
    const renewing = config.auth.refresh?.({ id: user.id, headers: { ...user.headers } }).then((result) => {
      const headers = checkHeaders(result ?? user.headers, 'The result of auth.refresh');
      return turn(async () => {
        if ((await store.read()).user?.headers !== user.headers) return;
        await store.change(
          () => ({ user: { ...user, headers, given: user.given ?? user.headers } }),
          'strict',
        );
        // This resumes paused writes. Done for a replay too, one that always gets a 401 would loop.
        if (!replay) await everyPart((part) => part.signIn?.(user.id, user.id));
      });
    });
    if (renewing) await within(REFRESH_DEADLINE_MS, renewing, () => {});
  }

  return {
    turn,
    signIn,
    async signOut(pending, also) {
      await leave(pending, also);
      bus.emit('user', { id: undefined });
    },
    forgetNobody: () => leave('keep'),
    finishErasing,
    renew,
  };
}
