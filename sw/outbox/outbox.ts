import type { Adapter } from '../../src/core/adapter.js';
import { type Context, isRead } from '../../src/core/stage.js';
import type { Control } from '../../src/link/protocol.js';
import type { Feature, Part } from '../kernel/feature.js';
import { adoptQueues } from './adopt.js';
import { dropAnswersUntil, RESULT_LIFE_MS } from './answers.js';
import { createAttempt } from './attempt.js';
import { createBackgroundSync } from './background-sync.js';
import { createControl } from './control.js';
import { createDesk } from './desk.js';
import { createDrains } from './drains.js';
import { createIntake } from './intake.js';
import { type OutboxRoute, type OutboxRuntime, outboxOptions } from './options.js';
import { isPausedOnCookies, resume, signOut } from './owners.js';
import { createReach } from './reach.js';
import { isReceiptPage, RECEIPT_PATH, receiptPage } from './receipt-page.js';
import { laneOf } from './rules/write.js';
import { createTally } from './tally.js';

/** Stores each write before it is sent, and deletes it only once it is known to be applied. */
function createOutbox(runtime: OutboxRuntime, defaultAdapters: Adapter[]): Part {
  const desk = createDesk(runtime, defaultAdapters);
  const { store, config, scope, now, report } = desk;
  const reach = createReach(now);
  const drains = createDrains(desk, createAttempt(desk, reach));
  const backgroundSync = createBackgroundSync(drains);
  const intake = createIntake(desk, drains, backgroundSync.ask);
  const control = createControl(desk, drains);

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
    stages(route: OutboxRoute) {
      const reading = route.use.findLast((extension) => extension.outbox?.reading)?.outbox?.reading;
      return {
        read: reading && ((context, next) => reading(context, next, store)),
        queue: route.outbox && intake(route, route.outbox),
      };
    },
    ownPage: (request) => (isReceiptPage(scope, request) ? receiptPage(desk, request) : undefined),
    claims: { patterns: [RECEIPT_PATH] },
    control: (): Pick<Control, 'outbox'> => ({ outbox: control }),
    tick: async () => (await control.wake('timer')).inMs,
    status: createTally(desk),
    undelivered: () => store.use((db) => db.count('writes')),
    async start() {
      if (config.outbox.adoptWorkboxQueues) {
        desk.adopted = adoptQueues(desk, 'workbox')
          .then(() => adoptQueues(desk, 'serwist'))
          .catch(report);
      }
      await drainAll();
      await store.change((session) => dropAnswersUntil(session, now() - RESULT_LIFE_MS), { routine: true });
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

/** The feature with adapters that every route has, after those in its `use`. */
export function outboxWith(defaultAdapters: Adapter[]): Feature {
  return { ...outboxOptions(), create: (runtime: OutboxRuntime) => createOutbox(runtime, defaultAdapters) };
}

/**
 * The feature that stores writes until the server has them, for the routes with `outbox`. It has no adapter until
 * `use` gives it one, such as `forms()`.
 *
 * @example
 * composeWorker({ features: [outbox()], routes: [{ match: '/api/', outbox: true }] }).listen();
 */
export function outbox(): Feature {
  return outboxWith([]);
}
