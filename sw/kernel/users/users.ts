import { checkHeaders, checkSignIn, type SignIn } from '../../../src/core/config/auth-options.js';
import { argument, fields, oneOf, optional } from '../../../src/core/config/check.js';
import { HoldfastError } from '../../../src/core/errors.js';
import type { Context, Stage } from '../../../src/core/stage.js';
import type { Pending, UserApi } from '../../../src/link/api/users.js';
import { within } from '../../../src/link/deadline.js';
import { inTurn } from '../../../src/link/in-turn.js';
import type { KernelControl } from '../../../src/link/protocol.js';
import { credentialsFor, credentialsStage, type User } from '../../../src/stages/credentials.js';
import { refreshStage } from '../../../src/stages/refresh.js';
import { isOffline } from '../../../src/stages/surroundings.js';
import type { EveryPart, Hooks } from '../feature.js';
import type { Basics } from '../runtime.js';
import { createNewPages } from './new-pages.js';
import { createUserStore } from './user-store.js';

const REFRESH_DEADLINE_MS = 20_000;

export interface Users {
  hooks: Hooks;
  /** Whose request this is. Rejects if that cannot be told. */
  identify(context: Context): Promise<string | undefined>;
  pageOpened(clientId: string): void;
  pageDropped(clientId: string): void;
  pageConnected(clientId: string, ...named: Parameters<KernelControl['connect']>): Promise<void>;
  /** Whether a 401 to this request would start a refresh. */
  renews(request: Request): Promise<boolean>;
  credentials: Stage;
  refresh: Stage | undefined;
  control: UserApi;
}

export function pendingOption(options: unknown): Pending | undefined {
  const shape = { pending: optional(oneOf('keep', 'discard')) };
  return argument((value, path) => fields(value, path, shape), options ?? {}, 'options').pending;
}

/** Keeps track of who is signed in, and tells the other parts through `everyPart`. */
export function createUsers({ scope, config, bus, now }: Basics, everyPart: EveryPart): Users {
  const { refresh, ownerHeader } = config.auth;
  const store = createUserStore(scope);
  const newPages = createNewPages(now);
  const signedIn = async (): Promise<User | undefined> => (await store.read()).user;
  const turn = inTurn();

  async function save(user: User | undefined): Promise<void> {
    await store.write({ ...(await store.read()), user });
  }

  async function signOut(pending: Pending): Promise<void> {
    const id = (await signedIn())?.id;
    try {
      await save(undefined);
    } finally {
      await everyPart((part) => part.signOut?.(id, pending));
    }
    bus.emit('user', { id: undefined });
  }

  async function signIn({ id, headers, origins }: SignIn): Promise<void> {
    const previous = await signedIn();
    const same = previous?.id === id ? previous : undefined;
    await save({
      id,
      headers: headers ?? same?.headers ?? {},
      // Headers that are kept stay with the origins that they were given for.
      origins: origins ?? (headers ? undefined : same?.origins) ?? [new URL(scope).origin],
    });
    if (previous && !same) await everyPart((part) => part.signOut?.(previous.id, 'keep'));
    await everyPart((part) => part.signIn?.(id, previous?.id));
    if (!same || headers) bus.emit('user', { id });
  }

  async function renew({ replay }: Context): Promise<void> {
    const user = await signedIn();
    if (!user || !refresh) return;
    const renewing = refresh({ id: user.id, headers: { ...user.headers } }).then((given) => {
      const headers = checkHeaders(given ?? user.headers, 'The result of auth.refresh');
      return turn(async () => {
        if ((await signedIn()) !== user) return;
        await save({ ...user, headers });
        // This resumes paused writes. Done for a replay too, one that always gets a 401 would loop.
        if (!replay) await everyPart((part) => part.signIn?.(user.id, user.id));
      });
    });
    await within(REFRESH_DEADLINE_MS, renewing, () => {});
  }

  return {
    async identify({ clientId, request }) {
      // The page cannot run the script that connects until its earlier scripts and styles have loaded.
      const blocksPage = /^(script|style|document|iframe)$/.test(request.destination);
      const isKnown = blocksPage || !(await store.read()).namedByPages || (await newPages.ready(clientId));
      // Offline there has been no login, so the user is the last one.
      if (!isKnown && !isOffline()) {
        throw new HoldfastError(
          'deadline',
          'A page has not named its user.',
          'Put the tag first in every page.',
        );
      }
      return (await signedIn())?.id;
    },
    async renews(request) {
      const user = await signedIn();
      return !!refresh && !!credentialsFor(user, { request, user: user?.id });
    },
    pageOpened: newPages.opened,
    pageDropped: newPages.dropped,
    async pageConnected(clientId, id, mayBeOld) {
      if (id !== undefined) {
        await turn(async () => {
          const login = await store.read();
          if (!login.namedByPages) await store.write({ ...login, namedByPages: true });
          // An old page that names someone else leaves it open whose cookie the browser has.
          if (id !== null && (!mayBeOld || id === login.user?.id)) await signIn({ id });
          else if (login.user) await signOut('keep');
        });
      }
      newPages.connected(clientId);
    },
    credentials: credentialsStage(async ({ replay }) => {
      // A page that is loading may follow a login, whose cookie the write would go out with.
      if (replay && (await store.read()).namedByPages) await newPages.allReady();
      return signedIn();
    }, ownerHeader),
    refresh:
      refresh &&
      refreshStage({
        current: async (context) =>
          context.user === undefined ? undefined : credentialsFor(await signedIn(), context),
        renew,
      }),
    control: {
      current: async () => (await signedIn())?.id,
      signIn: (user) => turn(() => signIn(argument(checkSignIn, user, 'user'))),
      signOut: (options) => turn(() => signOut(pendingOption(options) ?? 'keep')),
    },
    hooks: { prepare: store.read, erase: store.erase },
  };
}
