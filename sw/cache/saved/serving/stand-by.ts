import type { Stage } from '../../../../src/core/stage.js';
import { isOffline } from '../../../../src/stages/surroundings.js';
import type { AdaptedContext } from '../../../kernel/adapted-reads.js';
import { reporting } from '../../../kernel/adapters.js';
import type { Part } from '../../../kernel/feature.js';
import type { CacheRoute } from '../../options.js';
import type { Entry } from '../../rules/entry.js';
import { hiddenVary } from '../../rules/http/vary.js';
import { entryUrl, isSameOrigin, keyPrefix } from '../../rules/key.js';
import { ageOf, modeOf } from '../../rules/reuse.js';
import { answerFrom } from '../../stages/answer.js';
import { chosenSelection, isPageType, mediaTypeOf } from '../rules/matching.js';
import type { SavedSets } from '../storage/sets.js';
import type { SavedLookup } from './saved-copies.js';

/* The saved copies that no route's cache would look for: the shell's pages, and the files that came with a page. */

/** As long as the shell waits before it takes a copy. */
const WAIT_MS = 4000;

type Failure = 'offline' | 'timeout' | 'server-error';

function failureIn({ destination }: Request, { status, headers }: Response): Failure | undefined {
  // A saved page may be from before a deploy, which has removed its code, or answers for it with the home page.
  const isCodeGone =
    /^(script|style)$/.test(destination) && (status >= 400 || isPageType(mediaTypeOf(headers)));
  return status >= 500 || isCodeGone ? 'server-error' : undefined;
}

export function createStandBy(
  sets: SavedSets,
  copies: SavedLookup,
): { standBy: Part['standBy']; pageForScript: Stage } {
  const { runtime } = sets;
  const { connection, match, mayShowCopy, now, pageKeeper, scope } = runtime;

  async function find(request: Request, user: string | undefined): Promise<Entry | undefined> {
    const url = entryUrl(request.url);
    const reader = { user, shared: false, readKey: undefined, sameOrigin: isSameOrigin(url, scope) };
    return copies.find(await keyPrefix(url, request, reader), request.headers);
  }

  function answer(entry: Entry, request: Request, failure: Failure): Response {
    return answerFrom(entry, request, `hit; ttl=-1; detail=${failure}`, ageOf(entry, now()));
  }

  /** The shell keeps a page anew at each visit. Both dates are by the server's clock. */
  async function hasNewerKept({ url }: Request, entry: Entry): Promise<boolean> {
    const kept = await pageKeeper(url)?.find();
    kept?.body?.cancel().catch(() => {});
    const dateOf = (headers?: Headers): number => Date.parse(headers?.get('date') ?? '');
    return dateOf(kept?.headers) > dateOf(new Headers(entry.headers));
  }

  async function standIn(
    request: Request,
    clientId: string,
    failure: Failure,
  ): Promise<Response | undefined> {
    const entry = await find(request, await runtime.user());
    if (!entry) return undefined;
    if (request.mode === 'navigate') {
      const why = failure === 'server-error' ? 'error' : failure;
      if ((await hasNewerKept(request, entry)) || !(await mayShowCopy(clientId, why))) return undefined;
    } else if (!request.destination) {
      // A header of the script's own may ask for a part of the page, or for data in its place.
      const hasOwnHeaders = await chosenSelection(
        hiddenVary(navigator.language),
        request.headers,
        navigator.language,
      );
      if (hasOwnHeaders || modeOf(request) !== 'default') return undefined;
    }
    return answer(entry, request, failure);
  }

  async function load(request: Request, clientId: string, live: Promise<Response>): Promise<Response> {
    const url = entryUrl(request.url);
    const copyFor = (failure?: Failure): Promise<Response | undefined> | undefined =>
      failure && standIn(request, clientId, failure).catch(() => undefined);
    const failure = live.then(
      (response) => failureIn(request, response),
      (error): Failure | undefined => (error instanceof TypeError ? 'offline' : undefined),
    );
    async function isLate(): Promise<boolean> {
      await sets.load().catch(() => {});
      return !!sets.lists(url) && !(await connection.waitFor(url, live, WAIT_MS));
    }

    // An answer never waits for storage.
    const late = await Promise.race([failure.then(() => false), isLate()]);
    const copy = (late && (await copyFor('timeout'))) || (await copyFor(await failure));
    // The abandoned answer would hold on to one of the browser's six connections.
    if (copy) live.then((response) => response.body?.cancel()).catch(() => {});
    return copy || live;
  }

  return {
    standBy(request, clientId, rest, isTaken) {
      if (request.method !== 'GET') return undefined;
      // Just after a start it is unknown what is saved, and online a request that nobody else takes is left alone.
      const mayBeSaved =
        sets.lists(entryUrl(request.url)) ?? (isTaken || (!!request.destination && isOffline()));
      if (!mayBeSaved || (match(request) as CacheRoute | undefined)?.cache) return undefined;
      return load(request, clientId, rest());
    },

    /** A router such as Turbo has a key of its own for a page, and its adapter may make an answer of the saved one. */
    async pageForScript({ request, user, adapted, ownerInDoubt }: AdaptedContext, next) {
      if (!adapted?.fromPage || ownerInDoubt) return next();
      try {
        return await next();
      } catch (error) {
        const plain = new Request(request.url);
        const entry = error instanceof TypeError ? await find(plain, user) : undefined;
        const page = entry && answer(entry, plain, 'offline');
        const isPage = page?.ok && isPageType(mediaTypeOf(page.headers));
        return (isPage && reporting(runtime, () => adapted.fromPage?.(page))) || Promise.reject(error);
      }
    },
  };
}
