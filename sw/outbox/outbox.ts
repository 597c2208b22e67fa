import type { Route } from '../../src/core/config/route-options.js';
import { laneOf } from '../../src/core/outbox/write.js';
import type { OutboxControl } from '../../src/link/api/outbox.js';
import { type Context, isRead, type Stage } from '../../src/stages/stage.js';
import type { Hooks, Runtime } from '../runtime.js';
import { adoptQueues } from './adopt.js';
import { forgetAnswers, RESULT_LIFE_MS } from './answers.js';
import { createAttempt } from './attempt.js';
import { createBackgroundSync } from './background-sync.js';
import { createControl } from './control.js';
import { createDesk } from './desk.js';
import { createDrains } from './drains.js';
import { createIntake } from './intake.js';
import { isPausedOnCookies, resume, signOut } from './owners.js';
import { createReach } from './reach.js';
import { isReceiptPage, receiptPage } from './receipt-page.js';
import { createTally, type Tally } from './tally.js';

export interface Outbox extends Hooks {
  /** Takes writes. `undefined` if the route does not queue. */
  stage(route: Route): Stage | undefined;
  /** Stands in front of the cache, to lay pending writes over what it answers. */
  readStage(route: Route): Stage | undefined;
  /** Whether a request is for the page on which a queued form ends. */
  isOwnPage(request: Request): boolean;
  ownPage(request: Request): Promise<Response>;
  /** How many writes are undelivered, of all users. */
  count(): Promise<number>;
  tally(): Promise<Tally>;
  control: OutboxControl;
}

/** Stores each write before it is sent, and deletes it only once it is known to be applied. */
export function createOutbox(runtime: Runtime, shrinkCache: (bytes: number) => Promise<void>): Outbox {
  const desk = createDesk(runtime, shrinkCache);
  const { store, config, scope, now, report } = desk;
  const reach = createReach(now);
  const drains = createDrains(desk, createAttempt(desk, reach));
  const backgroundSync = createBackgroundSync(drains);
  const intake = createIntake(desk, drains, backgroundSync.ask);

  async function drainAll(): Promise<void> {
    await drains.drainAll('signal');
    if (drains.dueInMs() < Infinity) backgroundSync.ask();
  }

  /** A write that works while others are paused may have been the login. */
  function mayHaveSignedIn({ request, user }: Context): boolean {
    const { url, headers, credentials } = request;
    return [undefined, ...config.routes.map(({ outbox }) => outbox?.lane)].some((name) =>
      isPausedOnCookies(desk, {
        user,
        lane: laneOf(user, url, name),
        headers: [...headers],
        init: { credentials },
      }),
    );
  }

  return {
    stage: (route) => route.outbox && intake(route, route.outbox),
    readStage(route) {
      const reading = route.use.findLast(({ outbox }) => outbox?.reading)?.outbox?.reading;
      return reading && ((context, next) => reading(context, next, store));
    },
    isOwnPage: (request) => isReceiptPage(scope, request),
    ownPage: (request) => receiptPage(desk, request),
    count: () => store.use((db) => db.count('writes')),
    tally: createTally(desk),
    control: createControl(desk, drains),
    async start() {
      if (config.outbox.adoptWorkboxQueues) {
        desk.adopted = adoptQueues(desk, 'workbox')
          .then(() => adoptQueues(desk, 'serwist'))
          .catch(report);
      }
      await drainAll();
      await forgetAnswers(store, now() - RESULT_LIFE_MS);
    },
    async connect() {
      // Where the app names no user, a new page is the only sign that a login may have happened.
      if ((await desk.user()) === undefined) await resume(desk, undefined).catch(report);
      await drainAll();
    },
    sync: backgroundSync.onSync,
    answered(context, response) {
      reach.answered(context.request, response);
      if (context.replay) return;
      drains.signal();
      if (response.ok && !isRead(context) && mayHaveSignedIn(context))
        desk.waitUntil(resume(desk, undefined, 'cookies').then(drainAll));
    },
    async signIn(id) {
      await resume(desk, id).catch(report);
      desk.waitUntil(drainAll());
    },
    signOut: (id, pending) => signOut(desk, id, pending),
    erase() {
      for (const flight of desk.flights.values()) flight.abort();
      return store.erase();
    },
  };
}
