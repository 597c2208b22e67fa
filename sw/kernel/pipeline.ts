import { chain, type Handler, isRead, type Stage } from '../../src/core/stage.js';
import type { Part, Stages } from './feature.js';
import type { Route } from './options.js';
import type { Repeats } from './repeats.js';
import type { Users } from './users/users.js';

/** What a pipeline is made of: the features' parts, the kernel's own stages, and the network at its end. */
export interface Pieces {
  parts: Part[];
  users: Users;
  repeats: Repeats;
  network: Handler;
}

export interface Pipeline {
  /** For a page's request. */
  handle: Handler;
  /** For a replay, and for any request while nobody can tell whose it is: nothing on this path is stored. */
  send: Handler;
  /** Whether some feature has a stage in this place. */
  has(place: keyof Stages): boolean;
}

/** A route's stages, from the network up to the page. Each list runs from left to right. */
export function createPipeline(route: Route, { parts, users, repeats, network }: Pieces): Pipeline {
  const offered = parts.map((part) => part.stages?.(route));
  const at = (place: keyof Stages): Stage[] => offered.flatMap((stages) => stages?.[place] ?? []);
  const has = (place: keyof Stages): boolean => at(place).length > 0;
  const used = (key: 'request' | 'attempt'): (Stage | undefined)[] =>
    route.use.map((extension) => extension[key]);

  const attempt = chain(
    [...used('attempt'), users.refresh, ...at('breaker'), ...at('budget'), users.credentials],
    network,
  );
  const sendWrite = chain(at('write'), attempt);
  const sendWriteOnce = chain([repeats.refuse, repeats.sendOnce], sendWrite);

  const read = chain([...at('read'), ...at('cache'), ...at('merge'), ...at('retry')], attempt);
  const write = chain(
    [repeats.refuse, ...(has('queue') ? at('queue') : [repeats.sendOnce, ...at('retry')])],
    sendWrite,
  );

  return {
    has,
    handle: chain([...at('request'), ...used('request')], (context) =>
      (isRead(context) ? read : write)(context),
    ),
    send(context) {
      if (isRead(context)) return attempt(context);
      return (context.replay ? sendWrite : sendWriteOnce)(context);
    },
  };
}
