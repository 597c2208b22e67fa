import { type Context, chain, type Handler, isRead, type Stage } from '../../src/core/stage.js';
import type { AdaptedContext } from './adapted-reads.js';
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

/** What the router adds to them. */
export interface RouterPieces extends Pieces {
  adaptedReads: ((route: Route, readOffline: Handler) => Stage | undefined) | undefined;
  /** The pipeline of the route that a GET of the same URL would take. */
  pipelineOfGet(request: Request): Pipeline | undefined;
}

export interface Pipeline {
  /** For a page's request. */
  handle: Handler;
  /** For a replay, and for any request while nobody can tell whose it is: nothing on this path is stored. */
  send: Handler;
  /** For a read that has been through the first stages of another route. */
  takeOverRead(context: Context, from: Route): Promise<Response>;
  /** Gives the copy that a read would get offline, or rejects. Nothing is sent. */
  readOffline: Handler;
  /** Whether some feature has a stage in this place. */
  has(place: keyof Stages): boolean;
}

/** A route's stages, from the network up to the page. Each list runs from left to right. */
export function createPipeline(route: Route, pieces: RouterPieces): Pipeline {
  const { parts, users, repeats, network, adaptedReads, pipelineOfGet } = pieces;
  const offered = parts.map((part) => part.stages?.(route));
  const at = (place: keyof Stages): Stage[] => offered.flatMap((stages) => stages?.[place] ?? []);
  const has = (place: keyof Stages): boolean => at(place).length > 0;
  const used = (key: 'request' | 'attempt'): (Stage | undefined)[] =>
    route.use.map((extension) => extension[key]);

  const attempt = chain(
    [
      ...used('attempt'),
      ...at('attempt'),
      users.refresh,
      ...at('breaker'),
      ...at('budget'),
      users.credentials,
    ],
    network,
  );
  const sendWrite = chain(at('write'), attempt);
  const sendWriteOnce = chain([repeats.refuse, repeats.sendOnce], sendWrite);

  const read = chain([...at('read'), ...at('cache'), ...at('merge'), ...at('retry')], attempt);
  const write = chain(
    [repeats.refuse, ...(has('queue') ? at('queue') : [repeats.sendOnce, ...at('retry')])],
    sendWrite,
  );

  const isForWrites = !has('cache') && route.methods?.includes('GET') === false;

  /** A POST that turns out to be a read, on a route that was meant for writes, is cached where a GET would be. */
  function cachedElsewhere({ request }: Context): Pipeline | undefined {
    const other = isForWrites && request.method === 'POST' ? pipelineOfGet(request) : undefined;
    return other?.has('cache') ? other : undefined;
  }

  const readOffline = chain(
    at('cache'),
    async (context) => cachedElsewhere(context)?.readOffline(context) ?? Promise.reject(new TypeError()),
  );
  const adapt = has('cache') || has('queue') ? adaptedReads?.(route, readOffline) : undefined;

  return {
    has,
    readOffline,
    handle: chain([...at('request'), ...used('request'), adapt], (context: AdaptedContext) => {
      if (context.isRouters) return (isRead(context) ? attempt : sendWriteOnce)(context);
      if (!isRead(context)) return write(context);
      return cachedElsewhere(context)?.takeOverRead(context, route) ?? read(context);
    }),
    takeOverRead(context, from) {
      const notYetRun = route.use.filter((extension) => !from.use.includes(extension));
      return chain(
        notYetRun.map(({ request }) => request),
        read,
      )(context);
    },
    send(context) {
      if (isRead(context)) return attempt(context);
      return (context.replay ? sendWrite : sendWriteOnce)(context);
    },
  };
}
