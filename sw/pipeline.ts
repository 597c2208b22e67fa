import type { Route } from '../src/core/config/route-options.js';
import { chain, type Handler, isRead } from '../src/stages/stage.js';
import type { Cache } from './cache/cache.js';
import type { Repeats } from './kernel/repeats.js';
import type { Limits } from './limits/limits.js';
import type { Outbox } from './outbox/outbox.js';
import type { Users } from './users/users.js';

export interface Parts {
  cache: Cache;
  outbox: Outbox;
  limits: Limits;
  users: Users;
  repeats: Repeats;
}

export interface Pipeline {
  /** For a page's request. */
  handle: Handler;
  /** For a replay, and for any request while nobody can tell whose it is: nothing on this path is stored. */
  send: Handler;
}

/** A route's stages, from the network up to the page. Each list runs from left to right. */
export function createPipeline(
  route: Route,
  { cache, outbox, limits, users, repeats }: Parts,
  network: Handler,
): Pipeline {
  const attempt = chain(
    [
      ...route.use.map((extension) => extension.attempt),
      users.refresh,
      limits.breaker(route),
      limits.budget(route),
      users.credentials,
    ],
    network,
  );
  const retry = limits.retry(route);
  const sendWrite = chain([cache.invalidation(route)], attempt);

  const read = chain([outbox.readStage(route), cache.stage(route), limits.merge(route), retry], attempt);
  const queue = outbox.stage(route);
  const write = chain([repeats.refuse, ...(queue ? [queue] : [repeats.sendOnce, retry])], sendWrite);
  const writeUnstored = chain([repeats.refuse, repeats.sendOnce], sendWrite);

  return {
    handle: chain([limits.measure(route), ...route.use.map((extension) => extension.request)], (context) =>
      (isRead(context) ? read : write)(context),
    ),
    send: (context) => {
      if (isRead(context)) return attempt(context);
      return (context.replay ? sendWrite : writeUnstored)(context);
    },
  };
}
