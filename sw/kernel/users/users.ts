import { checkSignIn } from '../../../src/core/config/auth-options.js';
import { argument, fields, oneOf, optional } from '../../../src/core/config/check.js';
import { HoldfastError } from '../../../src/core/errors.js';
import type { Context, Stage } from '../../../src/core/stage.js';
import type { Pending, UserApi } from '../../../src/link/api/users.js';
import {
  credentialsFor,
  credentialsStage,
  hasOtherCredentials,
  type User,
} from '../../../src/stages/credentials.js';
import { refreshStage } from '../../../src/stages/refresh.js';
import type { EveryPart, Hooks } from '../feature.js';
import type { Route } from '../options.js';
import type { Basics, Runtime } from '../runtime.js';
import { createBearers } from './bearers.js';
import { type Confirmations, createConfirmations } from './confirmations.js';
import { createDoubts, type Doubts, type Owner } from './doubts.js';
import { createPageLog, type PageLog } from './page-log.js';
import { currentOf, type Login, ownersOf } from './rules/login.js';
import { SCRIPT_LOGIN } from './rules/pages.js';
import { createSignIns } from './sign-ins.js';
import { createUserStore } from './user-store.js';

/** The one place that knows who is signed in, and so whose a request is. */
export interface Users
  extends Pick<Doubts, 'mayShowCopy'>,
    Pick<Confirmations, 'pageConnected'>,
    Pick<Runtime, 'user' | 'owners' | 'canConfirm' | 'isOfSignedIn' | 'tokens'> {
  /** Whose a page's request is. `undefined` for a write that must not be stored as anyone's. */
  ownerOf(context: Context, route: Route): Promise<Owner | undefined>;
  hooks: Hooks;
  log: PageLog;
  /** Whether a 401 to this request would start a refresh. */
  renews(request: Request): Promise<boolean>;
  credentials: Stage;
  refresh: Stage | undefined;
  /** `clientId` is the calling tab. */
  control(clientId: string): UserApi;
}

export function pendingOption(options: unknown): Pending | undefined {
  const shape = { pending: optional(oneOf('keep', 'discard')) };
  return argument((value, path) => fields(value, path, shape), options ?? {}, 'options').pending;
}

/** A change of user holds for every tab, whatever their pages named. New headers say nothing of a page that loads. */
function onAppsWord(id: string, clientId: string): (login: Login) => Login {
  return ({ user, namedByPages, pages = [] }) => {
    if (user?.id !== id || !namedByPages) return { pages: [], witness: undefined, cookies: undefined };
    const withoutLogin = pages.filter((page) => page.id !== SCRIPT_LOGIN);
    return {
      pages: withoutLogin.map((page) => (page.id === clientId ? { ...page, named: undefined } : page)),
    };
  };
}

export function createUsers(
  basics: Basics,
  everyPart: EveryPart,
  isOutOfReach: () => Promise<boolean>,
): Users {
  const { refresh, ownerHeader } = basics.config.auth;
  const store = createUserStore(basics.scope);
  const signIns = createSignIns(basics, store, everyPart);
  const log = createPageLog(basics, store, signIns, () => confirmations.confirm());
  const confirmations: Confirmations = createConfirmations(basics, { store, signIns, log, everyPart });
  const hasWaitingWrites = async (): Promise<boolean> =>
    (await everyPart((part) => part.status?.())).some((status) => !!status?.pending);
  const doubts = createDoubts(basics, { store, confirmations, isOutOfReach, hasWaitingWrites });
  const bearers = createBearers(basics, store, everyPart);
  const signedIn = async (): Promise<User | undefined> => (await store.read()).user;
  const signing = credentialsStage(signedIn, ownerHeader);

  const credentials: Stage = async (context, next) => {
    // A token says whose the request is, whatever cookie goes with it.
    if (context.namedByToken) return next();
    const renewed = context.replay && (await bearers.renewed(context));
    if (renewed) return next({ request: renewed });

    const verdict = context.replay ? await doubts.mayReplay() : 'yes';
    // The server would say the same, unless it took the write for an anonymous visitor's.
    if (verdict === 'session-ended') return new Response(null, { status: 401 });
    if (verdict === 'yes') return signing(context, next);
    throw new HoldfastError(
      'user-changed',
      'Someone else may have logged in.',
      'Open a page that names the user.',
    );
  };

  const renewing = refreshStage({
    current: async (context) => credentialsFor(await signedIn(), context),
    renew: signIns.renew,
  });
  const refreshing: Stage = async (context, next) =>
    context.user === undefined || hasOtherCredentials(await signedIn(), context)
      ? next()
      : renewing(context, next);

  return {
    ownerOf: (context, route) => bearers.ownerOf(context, route) ?? doubts.ownerOf(context),
    tokens: bearers,
    mayShowCopy: doubts.mayShowCopy,
    async isOfSignedIn(request, clientId) {
      const owner = await doubts.ownerOf({ request, clientId, trace() {} });
      return !!owner && !owner.ownerInDoubt;
    },
    user: async () => (await signedIn())?.id,
    owners: () => store.read().then(ownersOf),
    canConfirm: (id) => store.read().then(({ user, witness }) => user?.id === id && !!witness),
    log,
    pageConnected: confirmations.pageConnected,
    async renews(request) {
      const user = await signedIn();
      const context = { request, user: user?.id };
      return !!refresh && !!credentialsFor(user, context) && !hasOtherCredentials(user, context);
    },
    credentials,
    refresh: refresh && refreshing,
    control: (clientId) => ({
      current: () => store.read().then(currentOf),
      signIn: (given) =>
        signIns.turn(async () => {
          const user = argument(checkSignIn, given, 'user');
          await signIns.signIn(user, onAppsWord(user.id, clientId));
        }),
      signOut: (options) => signIns.turn(() => signIns.signOut(pendingOption(options) ?? 'keep')),
    }),
    hooks: {
      prepare: store.read,
      start: () => signIns.turn(signIns.finishErasing).catch(() => {}),
      erase: store.erase,
    },
  };
}
