import type { Adapter } from '../src/core/adapter.js';
import type { Config } from '../src/core/config/worker-options.js';
import { toReport } from '../src/core/errors.js';
import type { Bus } from '../src/link/bus.js';
import type { Control } from '../src/link/protocol.js';
import type { Handler } from '../src/stages/stage.js';
import { createCache } from './cache/cache.js';
import { createRemoval } from './control/removal.js';
import { createConnectionView } from './kernel/connection.js';
import { PAGE_HEADER } from './kernel/plain-page.js';
import { createRepeats } from './kernel/repeats.js';
import { createLifetime } from './lifetime.js';
import { createLimits } from './limits/limits.js';
import { createNetwork } from './network.js';
import { createOutbox } from './outbox/outbox.js';
import { isOffLimits } from './routing/match-route.js';
import { createRouter, type Router } from './routing/router.js';
import { createTimeline } from './routing/timeline.js';
import type { Hooks, Runtime } from './runtime.js';
import { type Shell, shellOf } from './shell/shell.js';
import { createStartUp } from './start-up.js';
import { createUsers, type Users } from './users/users.js';

/** The parts of the worker, joined, as the browser's events see them. */
export interface Layer {
  /** Begins an event that only the active worker gets. Returns that event's `waitUntil`. */
  wake(event: ExtendableEvent): (work: Promise<unknown>) => void;
  /** Sees every fetch, whoever answers it. */
  notice(event: FetchEvent): void;
  /** `undefined` if the request is to be left alone. */
  respond(request: Request, event: ExtendableEvent): Promise<Response> | undefined;
  isOwnPage(request: Request): boolean;
  controlFor(clientId: string): Control;
  everyPart(call: (hooks: Hooks) => unknown): Promise<unknown>;
  shell: Shell | undefined;
}

export function createLayer(config: Config, adapters: Adapter[], scope: string, bus: Bus): Layer {
  const report = (error: unknown): void => bus.emit('error', toReport(error));
  const lifetime = createLifetime(report);
  const runtime: Runtime = {
    scope,
    config,
    adapters,
    bus,
    now: Date.now,
    random: Math.random,
    user: () => users.control.current(),
    send: (request, context) => router.send(request, context),
    dispatch: (request, context) => router.dispatch(request, context),
    sendOnce: (context, send) => repeats.sendOnce(context, send),
    waitUntil: lifetime.waitUntil,
    report,
  };

  const everyPart: Layer['everyPart'] = (call) => Promise.all(parts.map(async (part) => call(part)));
  const network = createNetwork();
  const connection = createConnectionView(runtime);
  const fetchFollowed = (request: Request): Promise<Response> =>
    connection.follow(request, network.fetch(request));
  const attempt: Handler = async (context) => {
    if (context.resultingClientId && context.request.method === 'POST')
      users.pageOpened(context.resultingClientId);
    const response = await fetchFollowed(context.request).catch((error) => {
      context.trace('network', 'failed');
      throw error;
    });
    context.trace('network', `${response.status}`);
    for (const part of parts) part.answered?.(context, response);
    return response;
  };

  const users: Users = createUsers(runtime, everyPart);
  const cache = createCache(runtime);
  const outbox = createOutbox(runtime, cache.makeRoom);
  const limits = createLimits(runtime);
  const timeline = createTimeline(runtime);
  const shell = shellOf(runtime);
  const repeats = createRepeats(runtime);
  const parts: Hooks[] = [users, cache, outbox, limits, timeline, repeats, shell ?? {}];
  const router: Router = createRouter(runtime, { cache, outbox, limits, users, repeats }, timeline, attempt);
  const removal = createRemoval(runtime, parts, outbox);

  const startUp = createStartUp(
    runtime,
    () => Promise.all([users.control.current(), cache.open()]),
    () => everyPart((part) => part.start?.()),
  );

  function wake(event: ExtendableEvent, isRead = false): (work: Promise<unknown>) => void {
    const waitUntil = lifetime.hold(event);
    startUp(isRead);
    return waitUntil;
  }

  return {
    wake,
    everyPart,
    shell,
    isOwnPage: outbox.isOwnPage,
    notice({ request, resultingClientId }) {
      if (request.mode === 'navigate') users.pageOpened(resultingClientId);
      if (request.method !== 'GET' && !router.match(request)) limits.passedBy();
    },
    respond(request, event) {
      if (removal.begun || isOffLimits(request)) return undefined;
      const { clientId = '', resultingClientId = '' } = event as Partial<FetchEvent>;
      if (request.mode === 'navigate') network.notePreload(request, event as FetchEvent);
      // A form may wait behind replays, so they must not wait for its page. It can be a login only once it is sent.
      if (request.mode === 'navigate' && request.method === 'POST' && router.match(request)?.outbox)
        users.pageDropped(resultingClientId);
      const waitUntil = wake(event, request.method === 'GET');
      const routed = (): Promise<Response> | undefined =>
        router.dispatch(request, { clientId, resultingClientId, waitUntil });
      const rest = (): Promise<Response> => routed() ?? fetchFollowed(request);
      const response = outbox.isOwnPage(request)
        ? outbox.ownPage(request)
        : (shell?.respond(request, resultingClientId || clientId, rest) ?? routed());
      if (request.mode === 'navigate') {
        // A page of the worker's own names no user, so replays must not wait for it to.
        response?.then(
          ({ headers }) => headers.has(PAGE_HEADER) && users.pageDropped(resultingClientId),
          () => {},
        );
      }
      if (response && request.method !== 'GET') removal.waitFor(response);
      return response;
    },
    controlFor: (clientId) => ({
      ...limits.control,
      cache: cache.control,
      outbox: outbox.control,
      user: users.control,
      watch: timeline.watch,
      status: async () => ({ ...(await outbox.tally()), connection: connection.current() }),
      checkConnection: connection.check,
      async hello() {},
      async connect(...named) {
        await users.pageConnected(clientId, ...named);
        lifetime.waitUntil(everyPart((part) => part.connect?.()));
      },
      keep: async (loaded) => shell?.keep?.(clientId, loaded),
      async route(url, init) {
        const request = new Request(url, init);
        const route = isOffLimits(request) ? undefined : router.match(request);
        return (
          route && {
            retry: !!route.retry,
            outbox: !!route.outbox,
            breaker: !!route.breaker,
            refresh: await users.renews(request),
          }
        );
      },
      uninstall: removal.uninstall,
    }),
  };
}
