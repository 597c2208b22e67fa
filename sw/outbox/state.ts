import type { Adapter, AdapterRequest } from '../../src/core/adapter.js';
import type { Next } from '../../src/core/stage.js';
import { isTemporaryId } from '../../src/core/temporary-id.js';
import { adapterOf } from '../kernel/adapters.js';
import type { ConflictHooks } from './conflicts/hooks.js';
import type { OutboxTransaction, RecordHooks } from './hooks.js';
import { toRequest } from './messages.js';
import type { OutboxRoute, OutboxRuntime } from './options.js';
import { checkRouteOutbox, type RouteOutbox } from './options.js';
import { type Holds, trackHolds } from './rules/holds.js';
import type { Answer, Write } from './rules/write.js';
import { releaseDependants } from './storage/dependants.js';
import { createPassedWrites, type PassedWrites } from './storage/passed-writes.js';
import { createStore, type OutboxStore } from './storage/store.js';
import { unawaited } from './storage/transaction.js';
import type { UploadHooks } from './uploads/hooks.js';

/** A page whose `fetch` has not returned yet. */
export interface WaitingPage {
  lane: string;
  /** Set for a PUT, PATCH or DELETE that a drain sends. A newer one to this target must not go beside it. */
  target?: string;
  next: Next;
  /** Ends the wait: with the server's answer, or with a receipt if given none. */
  answer(response?: Promise<Response>): void;
}

/** What a write's route says of it. */
export interface WriteRoute extends Pick<OutboxRoute, 'name' | 'use'> {
  options: RouteOutbox;
}

/** What the parts of the outbox share. The maps are by `seq`; all of them may be lost at any moment. */
export interface OutboxState extends OutboxRuntime {
  store: OutboxStore;
  passed: PassedWrites;
  records?: RecordHooks;
  conflicts?: ConflictHooks;
  uploads?: UploadHooks;
  /** Settles once other libraries' writes have moved in. They are older than any of ours, so all else waits. */
  adopted?: Promise<unknown>;
  waitingPages: Map<number, WaitingPage>;
  /** How often this worker has had a sign that the credentials may be new. */
  signIns: number;
  /** The attempts on the network. */
  flights: Map<number, AbortController>;
  /** The targets of the PUT, PATCH and DELETE requests that are being sent without having been stored. */
  unstored: Set<string>;
  /** At least this many more writes fit under `maxWrites`. */
  room: number;
  unrouted: WriteRoute;
  /** The route as it is today, or the defaults if an update has removed it. */
  routeOf(request: Request): WriteRoute;
  /** The same for a stored write, which may be too damaged to make a request. */
  routeOfStored(write: Write): WriteRoute;
  adapterOf(route: Pick<OutboxRoute, 'use'>, request: AdapterRequest): Adapter | undefined;
  newHolds(): Holds;
  /** Takes a write out for good: delivered with `answer`, or without one not at all. */
  finish(tx: OutboxTransaction, write: Write, answer?: Answer): Promise<void>;
}

export function createOutboxState(runtime: OutboxRuntime): OutboxState {
  const { config, match, now } = runtime;
  const unrouted: WriteRoute = {
    name: '',
    use: config.fallbackRoute.use,
    options: checkRouteOutbox(true, '') as RouteOutbox,
  };
  const hooks = new Set(config.routes.flatMap((route) => route.use.map((extension) => extension.outbox)));
  const routesDifferInHold = config.routes.some(({ outbox }) => outbox?.hold);

  function routeOf(request: Request): WriteRoute {
    const route = match(request);
    return route ? { name: route.name, use: route.use, options: route.outbox ?? unrouted.options } : unrouted;
  }

  function routeOfStored(write: Write): WriteRoute {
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
    waitingPages: new Map(),
    flights: new Map(),
    unstored: new Set(),
    signIns: 0,
    room: 0,
    unrouted,
    routeOf,
    routeOfStored,
    newHolds,
    adapterOf: (route, request) => adapterOf(runtime, route, request),
    async finish(tx, write, answer) {
      tx.remove(write);
      if (!answer) unawaited(tx.results.delete(write.id));
      // The dependants that could be given a real id have had it by now.
      if (isTemporaryId(write.creates)) await releaseDependants(tx, write);
      else if (write.creates) for (const hook of hooks) await hook?.leaving?.(tx, write, answer, now());
    },
  };
}
