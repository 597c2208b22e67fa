import type { TokenUser } from '../../../src/core/adapter.js';
import type { Context } from '../../../src/core/stage.js';
import { withHeaders } from '../../../src/stages/rewrite.js';
import { reporting } from '../adapters.js';
import type { EveryPart } from '../feature.js';
import type { Route } from '../options.js';
import type { Basics, Tokens } from '../runtime.js';
import type { Owner } from './doubts.js';
import { type Bearer, currentOf, isNews } from './rules/login.js';
import type { UserStore } from './user-store.js';

/**
 * The users that requests name by their tokens. Each origin has one at a time, that of its latest token. They stand
 * beside the signed-in user, because requests with no such token go on as they would without the adapter.
 */
export interface Bearers extends Tokens {
  /** The user that one of the route's adapters finds in the request's token, if any does. */
  ownerOf(context: Context, route: Route): Promise<Owner> | undefined;
  /** A replay with its user's latest token. `undefined` if it is not such a user's, or another has come since. */
  renewed(context: Pick<Context, 'request' | 'user'>): Promise<Request | undefined>;
}

export function createBearers(basics: Basics, store: UserStore, everyPart: EveryPart): Bearers {
  /** An app sends one token with many requests. */
  let last: { authorization: string; route: Route; user: TokenUser | undefined } | undefined;
  let noting: Promise<unknown> | undefined;

  function userIn(authorization: string, route: Route): TokenUser | undefined {
    if (last?.authorization !== authorization || last.route !== route) {
      const found = route.use.map(({ adapter }) => reporting(basics, () => adapter?.userOf?.(authorization)));
      last = { authorization, route, user: found.find(Boolean) };
    }
    return last.user;
  }

  async function note(bearer: Bearer): Promise<void> {
    const { id, origin } = bearer;
    let news: 'user' | 'token' | undefined;
    await store.change(({ bearers = [] }) => {
      const before = bearers.find((other) => other.origin === origin);
      if (!isNews(before, bearer)) return undefined;
      news = before?.id === id ? 'token' : 'user';
      return { bearers: [...bearers.filter((other) => other !== before), bearer] };
    });
    // To the features it is a user with new credentials. Their data is filed by user, so nothing needs erasing.
    if (news) await everyPart((part) => part.signIn?.(id, id));
    if (news === 'user') basics.bus.emit('user', { id: currentOf(await store.read()) });
  }

  async function own({ request, waitUntil }: Context, bearer: Bearer): Promise<Owner> {
    const { bearers = [] } = await store.read();
    const before = bearers.find(({ origin }) => origin === bearer.origin);
    if (isNews(before, bearer)) {
      noting = note(bearer).catch(basics.report);
      waitUntil(noting);
    }
    // A write must find the paused ones resumed, or it would overtake them.
    if (request.method !== 'GET') await noting;
    return { user: bearer.id, namedByToken: true };
  }

  function bearerOf({ headers, url }: Request, route: Route): Bearer | undefined {
    const authorization = headers.get('authorization');
    const user = authorization && userIn(authorization, route);
    return user ? { ...user, authorization, origin: new URL(url).origin } : undefined;
  }

  async function renewed({ request, user }: Pick<Context, 'request' | 'user'>): Promise<Request | undefined> {
    const { bearers = [] } = await store.read();
    const theirs = bearers.filter(({ id }) => id === user);
    if (!theirs.length) return undefined;
    // A token goes only to the origin that the app sent it to.
    const token = theirs.find(({ origin }) => origin === new URL(request.url).origin)?.authorization;
    return token && request.headers.has('authorization')
      ? withHeaders(request, { authorization: token })
      : request;
  }

  return {
    renewed,
    ownerOf(context, route) {
      const bearer = bearerOf(context.request, route);
      return bearer && own(context, bearer);
    },
    async introduce(request, route) {
      const bearer = bearerOf(request, route);
      if (bearer) await note(bearer);
      return bearer?.id;
    },
    async withLatest(request, route) {
      const bearer = bearerOf(request, route);
      return bearer ? renewed({ request, user: bearer.id }) : request;
    },
  };
}
