import type { Stage } from '../../../src/core/stage.js';
import type { AdaptedContext } from '../../kernel/adapted-reads.js';
import type { CacheExtension, RouteCache } from '../options.js';
import { withoutBusters } from '../rules/busters.js';
import type { Entry } from '../rules/entry.js';
import { isSameOrigin, keyPrefix } from '../rules/key.js';
import { mayFallBack, modeOf, planReuse } from '../rules/reuse.js';
import type { CacheStore } from '../storage/store.js';
import { filedUrl } from './adapted.js';
import { withCacheStatus } from './answer.js';
import { findCopy } from './find-copy.js';
import { ask, startFlight } from './flight.js';
import { forward } from './forward.js';
import type { LeftBehind } from './left-behind.js';
import type { Read } from './read.js';
import { fallBack, mayShow, serve } from './serve.js';

/** A prefetch fills a cache-only route, takes no stale copy for an answer, and is no hit or miss. */
export interface PrefetchContext extends AdaptedContext {
  readonly prefetch?: true;
}

/** Answers a route's reads: from a stored copy where the rules allow, else from the network. */
export function readStage(
  store: CacheStore,
  leftBehind: LeftBehind,
  rules: RouteCache,
  use: CacheExtension[],
): Stage {
  const hooks = use.map((extension) => extension.cache);
  const { now, scope, connection } = store.runtime;
  const filling: RouteCache = rules.strategy === 'cache-only' ? { ...rules, strategy: 'cache-first' } : rules;

  /** Asks the network, and gives the copy if no answer comes in time. */
  async function askOrStandIn(read: Read, entry: Entry): Promise<Response> {
    const { url } = read;
    const atOnce = connection.isJammed(url) && (await fallBack(read, 'timeout'));
    if (atOnce) return atOnce;

    const repeated = leftBehind.takeOver(read);
    const flight = repeated ?? startFlight(read);
    const { answer } = flight;
    // A copy that the page has just had, or that is known to be out of date, is no answer to a server that is only slow.
    const inTime = await (repeated || entry.outdatedAt
      ? Promise.race([answer, connection.whenStalled(url, answer, rules.timeoutMs)])
      : connection.waitFor(url, answer, rules.timeoutMs));
    const copy = !inTime && (await fallBack(read, 'timeout'));
    if (!copy) return answer;
    leftBehind.add(flight);
    return copy;
  }

  async function answer(read: Read, mode: Request['cache']): Promise<Response> {
    const { entry, context } = read;
    const { request, prefetch } = context as PrefetchContext;
    const plan = entry && planReuse(entry, request, mode, prefetch ? filling : rules, now());
    const isPage = request.mode === 'navigate';
    if (isPage && (plan === 'serve' || plan === 'refresh') && !(await mayShow(read, 'fresh')))
      return ask(read);
    if (entry && plan === 'serve') return serve(read, entry);
    if (
      mode === 'only-if-cached' ||
      (rules.strategy === 'cache-only' && !prefetch && !/no-cache|reload/.test(mode))
    ) {
      context.trace('cache', 'miss');
      throw new TypeError(`No usable copy of ${read.url} is stored`);
    }

    context.trace('cache', read.why);
    if (!entry || prefetch) return ask(read);
    if (plan === 'refresh') {
      if (!connection.isJammed(read.url)) leftBehind.add(startFlight(read));
      return serve(read, entry);
    }
    return mayFallBack(entry, request, 'timeout', rules, now()) ? askOrStandIn(read, entry) : ask(read);
  }

  return async (context: PrefetchContext, next) => {
    const { request, user, readKey } = context;
    if (request.method === 'OPTIONS') return next();
    // A POST cannot be prefetched, so one that only its adapter calls a read would never get an answer.
    if (rules.strategy === 'cache-only' && request.method === 'POST' && context.adapted) return next();
    const mode = modeOf(request);
    if (mode === 'no-store') return withCacheStatus(await next(), 'fwd=bypass');
    if (context.ownerInDoubt && !rules.shared) {
      const send = (outgoing: Request): Promise<Response> => next({ request: outgoing });
      const sameOrigin = isSameOrigin(request.url, scope);
      return withCacheStatus(await forward({ context, sameOrigin, send }), 'fwd=bypass');
    }

    const { generation } = store;
    const overtaken = store.log.watch();
    const askedUrl = filedUrl(request.url, rules, context);
    const reader = { user, readKey, shared: rules.shared, sameOrigin: isSameOrigin(askedUrl, scope) };
    async function findUnder(url: string) {
      const prefix = await keyPrefix(url, request, reader);
      return { url, prefix, ...(await findCopy({ store, context, prefix, askedUrl })) };
    }
    let found = await findUnder(rules.ignoreBusters ? withoutBusters(askedUrl, now()) : askedUrl);
    if (!found.entry && found.url !== askedUrl) {
      // Earlier releases filed a copy under the URL with its cache buster.
      const exact = await findUnder(askedUrl);
      if (exact.entry) found = exact;
    }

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
      askedUrl,
      generation,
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
