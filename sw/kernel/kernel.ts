import { toReport } from '../../src/core/errors.js';
import type { Handler } from '../../src/core/stage.js';
import type { Bus } from '../../src/link/bus.js';
import { createConnectionView } from './connection.js';
import { kernelControl } from './control/control.js';
import { createRemoval } from './control/removal.js';
import type { EveryPart, Feature, Part } from './feature.js';
import { createFetchEvents, type FetchEvents } from './fetch-events.js';
import { createLifetime } from './lifetime.js';
import { createOutlast } from './long-bodies.js';
import type { Config } from './options.js';
import { createPreloads } from './preloads.js';
import { createRepeats } from './repeats.js';
import { createRouter } from './routing/router.js';
import { createTimeline } from './routing/timeline.js';
import type { Basics, Runtime } from './runtime.js';
import { createStartUp } from './start-up.js';
import { createUsers } from './users/users.js';

/** The worker's pieces, joined, as the browser's events see them. */
export interface Kernel extends FetchEvents {
  /** Begins an event that only the active worker gets. Returns that event's `waitUntil`. */
  begin(event: ExtendableEvent): (work: Promise<unknown>) => void;
  parts: Part[];
  everyPart: EveryPart;
  controlFor(clientId: string): object;
}

export function createKernel(config: Config, features: Feature[], scope: string, bus: Bus): Kernel {
  const report = (error: unknown): void => bus.emit('error', toReport(error));
  const lifetime = createLifetime(bus, report);
  const { hold, waitUntil } = lifetime;
  const addOns = Object.assign({}, ...features.map((feature) => feature.addOns));
  const basics: Basics = {
    scope,
    config,
    bus,
    addOns,
    now: Date.now,
    random: Math.random,
    waitUntil,
    report,
  };

  // The list is filled last, because features are handed the services that are built on it.
  const parts: Part[] = [];
  const everyPart: EveryPart = (call) => Promise.all(parts.map(async (part) => await call(part)));

  const repeats = createRepeats(basics);
  const timeline = createTimeline(basics);
  const connection = createConnectionView(basics, (origin) => everyPart((part) => part.stallEnded?.(origin)));
  const users = createUsers(basics, everyPart, connection.isOutOfReach);
  const preloads = createPreloads();
  const fetchFollowed = (request: Request): Promise<Response> =>
    connection.follow(request, preloads.fetch(request));

  /** The end of every pipeline. */
  const network: Handler = async (context) => {
    const { request, trace } = context;
    const answer = fetchFollowed(request);
    users.log.sent(context, answer);
    const response = await answer.catch((error) => {
      trace('network', 'failed');
      throw error;
    });
    trace('network', `${response.status}`);
    for (const part of parts) part.answered?.(context, response);
    return response;
  };

  const router = createRouter(basics, { parts, users, repeats, network }, timeline);
  const removal = createRemoval(basics, everyPart);
  const runtime: Runtime = {
    ...basics,
    user: users.user,
    owners: users.owners,
    tokens: users.tokens,
    canConfirm: users.canConfirm,
    mayShowCopy: users.mayShowCopy,
    isOfSignedIn: users.isOfSignedIn,
    connection,
    idleMs: lifetime.idleMs,
    match: router.match,
    send: router.send,
    dispatch: router.dispatch,
    sendOnce: repeats.sendOnce,
    makeRoom: (bytes) => everyPart((part) => part.makeRoom?.(bytes)),
    giveUpSaved: async (bytes) => (await everyPart((part) => part.giveUpSaved?.(bytes))).includes(true),
    pageKeeper: (url) => parts.map((part) => part.pageKeeper?.(url)).find(Boolean),
    copies(read) {
      const route = router.match(read.request);
      return route && parts.map((part) => part.copies?.(route, read)).find(Boolean);
    },
    storeDespite(request) {
      const route = router.match(request);
      return route && parts.map((part) => part.storeDespite?.(route)).find(Boolean);
    },
  };
  parts.push(users.hooks, timeline, repeats, ...features.map((feature) => feature.create(runtime)));

  const startUp = createStartUp(basics, everyPart);
  function begin(event: ExtendableEvent, isRead = false): (work: Promise<unknown>) => void {
    const eventsWaitUntil = hold(event);
    startUp(isRead);
    return eventsWaitUntil;
  }

  return {
    ...createFetchEvents({
      parts,
      users,
      router,
      removal,
      begin,
      outlast: createOutlast(lifetime),
      notePreload: preloads.notePreload,
      fetchFollowed,
    }),
    begin,
    parts,
    everyPart,
    controlFor: (clientId) =>
      Object.assign(
        kernelControl(basics, { everyPart, users, router, timeline, connection, removal }, clientId),
        ...parts.map((part) => part.control?.(clientId)),
      ),
  };
}
