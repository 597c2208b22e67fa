import type { Adapter, AdapterRequest } from '../../src/core/adapter.js';
import type { Next } from '../../src/core/stage.js';
import { toRequest } from './messages.js';
import type { OutboxRoute, OutboxRuntime } from './options.js';
import { checkRouteOutbox, type RouteOutbox } from './options.js';
import { createPassedWrites, type PassedWrites } from './passed-writes.js';
import { reporting } from './reporting.js';
import { type Holds, trackHolds } from './rules/holds.js';
import type { Session } from './rules/hooks.js';
import type { Answer, Write } from './rules/write.js';
import { unawaited } from './session.js';
import { createStore, type Store } from './store.js';

/** A page whose `fetch` has not returned yet. */
export interface Waiter {
  lane: string;
  next: Next;
  /** Ends the wait: with the server's answer, or with a receipt if given none. */
  answer(response?: Promise<Response>): void;
}

/** What a write's route says of it. */
export interface Handling extends Pick<OutboxRoute, 'name' | 'use'> {
  options: RouteOutbox;
}

/** What the parts of the outbox share. The maps are by `seq`; all of them may be lost at any moment. */
export interface Desk extends OutboxRuntime {
  store: Store;
  passed: PassedWrites;
  /** Settles once other libraries' writes have moved in. They are older than any of ours, so all else waits. */
  adopted?: Promise<void>;
  waiters: Map<number, Waiter>;
  /** How often this worker has had a sign that the credentials may be new. */
  signIns: number;
  /** The attempts on the network. */
  flights: Map<number, AbortController>;
  /** The targets of the PUT, PATCH and DELETE requests that are being sent without having been stored. */
  unstored: Set<string>;
  /** At least this many more writes fit under `maxWrites`. */
  room: number;
  unrouted: Handling;
  /** The route as it is today, or the defaults if an update has removed it. */
  routeOf(request: Request): Handling;
  /** The same for a stored write, which may be too damaged to make a request. */
  routeOfStored(write: Write): Handling;
  adapterOf(route: Pick<OutboxRoute, 'use'>, request: AdapterRequest): Adapter | undefined;
  newHolds(): Holds;
  /** Takes a write out for good: delivered with `answer`, or without one not at all. */
  finish(session: Session, write: Write, answer?: Answer): Promise<void>;
}

export function createDesk(runtime: OutboxRuntime, defaultAdapters: Adapter[]): Desk {
  const { config, match, now } = runtime;
  const unrouted: Handling = {
    name: '',
    use: config.use,
    options: checkRouteOutbox(true, '') as RouteOutbox,
  };
  const hooks = new Set(config.routes.flatMap((route) => route.use.map((extension) => extension.outbox)));
  const routesDifferInHold = config.routes.some(({ outbox }) => outbox?.hold);

  function routeOf(request: Request): Handling {
    const route = match(request);
    return route ? { name: route.name, use: route.use, options: route.outbox ?? unrouted.options } : unrouted;
  }

  function routeOfStored(write: Write): Handling {
    try {
      return routeOf(toRequest({ write, body: undefined }));
    } catch {
      return unrouted;
    }
  }

  const holdsWholeUrl = (write: Write): boolean =>
    ((routesDifferInHold && routeOfStored(write).options.hold) || config.outbox.hold) === 'url';
  const newHolds = (): Holds => trackHolds(holdsWholeUrl);
  const passed = createPassedWrites(newHolds);

  return {
    ...runtime,
    store: createStore(runtime, passed),
    passed,
    waiters: new Map(),
    flights: new Map(),
    unstored: new Set(),
    signIns: 0,
    room: 0,
    unrouted,
    routeOf,
    routeOfStored,
    newHolds,
    adapterOf: ({ use }, request) =>
      [...use.map(({ adapter }) => adapter), ...defaultAdapters].find((adapter) =>
        reporting(runtime, () => adapter?.claims(request)),
      ),
    async finish(session, write, answer) {
      session.remove(write);
      if (!answer) unawaited(session.results.delete(write.id));
      if (write.creates) for (const hook of hooks) await hook?.leaving?.(session, write, answer, now());
    },
  };
}
