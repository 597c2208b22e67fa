import type { Context, Stage } from '../../../src/core/stage.js';
import { within } from '../../../src/link/deadline.js';
import type { CacheExtension, RouteCache } from '../options.js';
import type { Entry } from '../rules/entry.js';
import { isSameOrigin, keyPrefix } from '../rules/key.js';
import { ageOf, type Failure, failureOf, mayFallBack, modeOf, planReuse, staleAt } from '../rules/reuse.js';
import { lookUp } from '../storage/lookup.js';
import type { CacheStore } from '../storage/store.js';
import { filedUrl } from './adapted.js';
import { answerFrom, withCacheStatus } from './answer.js';
import { forward } from './forward.js';
import type { Read } from './read.js';
import { storeResponse } from './store-response.js';

/** A prefetch fills a cache-only route, takes no stale copy for an answer, and is no hit or miss. */
export interface PrefetchContext extends Context {
  readonly prefetch?: true;
}

/** Answers a route's reads: from a stored copy where the rules allow, else from the network. */
export function readStage(store: CacheStore, rules: RouteCache, use: CacheExtension[]): Stage {
  const hooks = use.map((extension) => extension.cache);
  const { now, scope } = store.runtime;
  const filling: RouteCache = rules.strategy === 'cache-only' ? { ...rules, strategy: 'cache-first' } : rules;

  function serve(read: Read, entry: Entry, detail?: Failure): Response {
    const time = now();
    const ttl = Math.min(Math.ceil((staleAt(entry, rules) - time) / 1000) - 1, 2 ** 31);
    const status = `hit; ttl=${ttl}${detail ? `; detail=${detail}` : ''}`;
    read.served = true;
    read.context.copyServed?.(entry, !!detail);
    read.context.trace('cache', status);
    return answerFrom(entry, read.context.request, status, ageOf(entry, time));
  }

  async function fallBack(read: Read, failure: Failure): Promise<Response | undefined> {
    const { request, storesNoStore } = read.context;
    // Looked up again: since the read began, the copy may have been replaced, invalidated or signed out.
    const { entry } = await lookUp(store, read.prefix, request.headers);
    // A server that is only slow, or errs, may be answering someone else's login with this page.
    const isPrivatePage =
      storesNoStore && request.mode === 'navigate' && entry && 'no-store' in entry.directives;
    if (isPrivatePage && failure !== 'offline') return undefined;
    return entry && mayFallBack(entry, request, failure, rules, now())
      ? serve(read, entry, failure)
      : undefined;
  }

  /** Asks the network. If the page has had a copy by the time it answers, the answer is only stored. */
  async function ask(read: Read): Promise<Response> {
    const sentAt = now();
    let response: Response;
    try {
      response = await forward(read);
    } catch (error) {
      const copy = error instanceof TypeError && !read.served && (await fallBack(read, 'offline'));
      if (copy) return copy;
      throw error;
    }
    const failure = failureOf(response);
    const copy = failure && !read.served && (await fallBack(read, failure));
    if (!copy) return storeResponse(read, response, sentAt);
    response.body?.cancel().catch(() => {});
    return copy;
  }

  async function answer(read: Read, mode: Request['cache']): Promise<Response> {
    const { entry, context } = read;
    const { request, prefetch } = context as PrefetchContext;
    const plan = entry && planReuse(entry, request, mode, prefetch ? filling : rules, now());
    if (entry && plan === 'serve') return serve(read, entry);
    if (
      mode === 'only-if-cached' ||
      (rules.strategy === 'cache-only' && !prefetch && !/no-cache|reload/.test(mode))
    ) {
      context.trace('cache', 'miss');
      throw new TypeError(`No usable copy of ${read.url} is stored`);
    }

    context.trace('cache', read.why);
    const asking = ask(read);
    if (!entry || prefetch) return asking;
    const copy =
      plan === 'refresh'
        ? serve(read, entry)
        : await within(
            rules.timeoutMs,
            asking.then(() => undefined),
            () => fallBack(read, 'timeout'),
          );
    if (!copy) return asking;
    context.waitUntil(asking.then((response) => finish(read, response)).catch(() => {}));
    return copy;
  }

  return async (context: PrefetchContext, next) => {
    const { request, user, readKey } = context;
    if (request.method === 'OPTIONS') return next();
    const mode = modeOf(request);
    if (mode === 'no-store') return withCacheStatus(await next(), 'fwd=bypass');

    const overtaken = store.log.watch();
    const url = filedUrl(request.url, rules, context);
    const reader = { user, readKey, shared: rules.shared, sameOrigin: isSameOrigin(url, scope) };
    const prefix = await keyPrefix(url, request, reader);
    const found = await lookUp(store, prefix, request.headers);
    const { entry, variants } = found;
    if (entry) store.policyState.access(entry.key);
    const asked = mode !== 'default' || rules.strategy === 'network-first';
    const read: Read = {
      ...reader,
      ...found,
      store,
      context,
      rules,
      hooks,
      url,
      prefix,
      overtaken,
      why: entry ? (asked ? 'request' : 'stale') : variants.length ? 'vary-miss' : 'uri-miss',
      // The key keeps this from being merged with a read that left before the last invalidation.
      send: (outgoing) => next({ request: outgoing, readKey: `${readKey ?? ''}#${store.generation}` }),
    };
    try {
      return await answer(read, mode);
    } finally {
      if (!context.prefetch) store.policyState.counts[read.served ? 'hits' : 'misses']++;
      store.saveSoon();
    }
  };
}

/** Lets go of an answer that no page will read, once the cache has what it wants of it. */
async function finish(read: Read, response: Response): Promise<void> {
  await read.recorded;
  await response.body?.cancel();
}
