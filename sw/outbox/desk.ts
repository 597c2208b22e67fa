import { checkRouteOutbox, type RouteOutbox } from '../../src/core/config/outbox-options.js';
import type { Session } from '../../src/core/outbox/hooks.js';
import type { Answer, Write } from '../../src/core/outbox/write.js';
import type { Next } from '../../src/stages/stage.js';
import { createMatcher } from '../routing/match-route.js';
import type { Runtime } from '../runtime.js';
import { createStore, type Store, unawaited } from './store.js';

/** A page whose `fetch` has not returned yet. */
export interface Waiter {
  lane: string;
  next: Next;
  /** Ends the wait: with the server's answer, or with a receipt if given none. */
  answer(response?: Promise<Response>): void;
}

/** What the parts of the outbox share. The maps are by `seq`; all of them may be lost at any moment. */
export interface Desk extends Runtime {
  store: Store;
  /** Settles once other libraries' writes have moved in. They are older than any of ours, so all else waits. */
  adopted?: Promise<void>;
  waiters: Map<number, Waiter>;
  /** How many sign-ins this worker has seen. */
  signIns: number;
  /** The attempts on the network. */
  flights: Map<number, AbortController>;
  /** The route's options as they are today, or the defaults if an update has removed the route. */
  routeOf(request: Request): { name: string; options: RouteOutbox };
  /** Takes a write out for good: delivered with `answer`, or without one not at all. */
  finish(session: Session, write: Write, answer?: Answer): Promise<void>;
}

export function createDesk(runtime: Runtime, makeRoom: (bytes: number) => Promise<void>): Desk {
  const { config, scope, now } = runtime;
  const match = createMatcher(config.routes, scope);
  const defaults = checkRouteOutbox(true, '') as RouteOutbox;
  const hooks = new Set(config.routes.flatMap((route) => route.use.map((extension) => extension.outbox)));

  return {
    ...runtime,
    store: createStore(runtime, makeRoom),
    waiters: new Map(),
    flights: new Map(),
    signIns: 0,
    routeOf(request) {
      const route = match(request);
      return { name: route?.name ?? '', options: route?.outbox ?? defaults };
    },
    async finish(session, write, answer) {
      session.remove(write);
      if (!answer) unawaited(session.results.delete(write.id));
      if (write.creates) for (const hook of hooks) await hook?.leaving?.(session, write, answer, now());
    },
  };
}
