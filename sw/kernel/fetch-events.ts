import type { Removal } from './control/removal.js';
import type { Part } from './feature.js';
import type { Outlast } from './long-bodies.js';
import { isOffLimits } from './routing/match-route.js';
import type { Router } from './routing/router.js';
import type { Users } from './users/users.js';

export interface FetchEvents {
  /** Sees every fetch, whoever answers it. */
  notice(event: FetchEvent): void;
  /** `undefined` if the request is to be left alone. */
  respond(request: Request, event: ExtendableEvent): Promise<Response> | undefined;
  /** The same, for only the pages that exist nowhere but in the worker. */
  respondWithOwnPage(event: FetchEvent): Promise<Response> | undefined;
}

interface Pieces {
  parts: Part[];
  users: Users;
  router: Router;
  removal: Removal;
  begin(event: ExtendableEvent, isRead: boolean): (work: Promise<unknown>) => void;
  outlast: Outlast;
  notePreload(request: Request, event: FetchEvent): void;
  fetchFollowed(request: Request): Promise<Response>;
}

/** Offers each request to the worker's own pages, then to the parts that stand in front, and then to the routes. */
export function createFetchEvents(pieces: Pieces): FetchEvents {
  const { parts, users, router, removal, begin, outlast, notePreload, fetchFollowed } = pieces;

  const noticed = new WeakSet<FetchEvent>();

  function firstAnswer(ask: (part: Part) => Promise<Response> | undefined): Promise<Response> | undefined {
    for (const part of parts) {
      const response = ask(part);
      if (response) return response;
    }
    return undefined;
  }

  function respondWithOwnPage(event: FetchEvent, request = event.request): Promise<Response> | undefined {
    const response = removal.begun ? undefined : firstAnswer((part) => part.ownPage?.(request));
    if (response) begin(event, false);
    if (response && request.mode === 'navigate') users.log.heldBack(event.resultingClientId ?? '');
    return response;
  }

  function respondFromRoutes(request: Request, event: FetchEvent): Promise<Response> | undefined {
    const { clientId = '', resultingClientId = '' } = event;
    const isNavigation = request.mode === 'navigate';
    // Firefox preloads the script of a web worker too.
    if (isNavigation || request.destination.endsWith('worker')) notePreload(request, event);
    // A form may wait behind replays, so they must not wait for its page. It can be a login only once it is sent.
    if (isNavigation && request.method === 'POST' && router.pipelineFor(request)?.has('queue'))
      users.log.heldBack(resultingClientId);

    const waitUntil = begin(event, request.method === 'GET');
    const routed = (): Promise<Response> | undefined =>
      router.dispatch(request, { clientId, resultingClientId, waitUntil });
    const tab = resultingClientId || clientId;
    const live = (): Promise<Response> => routed() ?? fetchFollowed(request);
    const standingBy = (isTaken: boolean): Promise<Response> | undefined =>
      firstAnswer((part) => part.standBy?.(request, tab, live, isTaken));
    const rest = (): Promise<Response> => standingBy(true) ?? live();
    const response =
      firstAnswer((part) => part.respond?.(request, tab, rest)) ?? standingBy(false) ?? routed();

    if (isNavigation && response) users.log.answered(request, resultingClientId, response);
    if (response && request.method !== 'GET') removal.waitFor(response);
    return response && outlast(request, response, waitUntil);
  }

  return {
    notice(event) {
      const { request, resultingClientId = '' } = event;
      const isUnroutedWrite = request.method !== 'GET' && !router.match(request);
      if (isUnroutedWrite) for (const part of parts) part.unroutedWrite?.();
      if (!(isUnroutedWrite || request.mode === 'navigate') || removal.begun || noticed.has(event)) return;
      // Seen a second time, a navigation would pass for a redirect.
      noticed.add(event);
      users.log.noticed(request, resultingClientId);
    },
    respond(request, given) {
      if (removal.begun || isOffLimits(request)) return undefined;
      // Workbox's router may pass another kind of event, which merely lacks the ids of clients.
      const event = given as FetchEvent;
      return respondWithOwnPage(event, request) ?? respondFromRoutes(request, event);
    },
    respondWithOwnPage,
  };
}
