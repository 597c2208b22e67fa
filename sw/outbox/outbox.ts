import { type Context, isRead, joined, type Stage } from '../../src/core/stage.js';
import { RECEIPT_PATH } from '../../src/link/names.js';
import type { Control } from '../../src/link/protocol.js';
import type { Feature, Part } from '../kernel/feature.js';
import { type OutboxAddOns, refuseConflictOptions, refuseUploadOptions } from './add-ons.js';
import { createControl } from './control.js';
import { createIntake } from './intake/intake.js';
import { isReceiptPage, receiptPage } from './intake/receipt-page.js';
import { type OutboxRoute, type OutboxRuntime, outboxOptions } from './options.js';
import { isPausedOnCookies, resume, signOut } from './owners.js';
import { laneOf } from './rules/write.js';
import { createAttempt } from './sending/attempt.js';
import { createBackgroundSync } from './sending/background-sync.js';
import { createDrains, type Drains } from './sending/drains.js';
import { createReachability } from './sending/reachability.js';
import { userAt } from './sending/user-at.js';
import { createOutboxState } from './state.js';
import { createAdoption } from './storage/adopt.js';
import { dropAnswersUntil, RESULT_LIFE_MS } from './storage/answers.js';
import { createTally } from './storage/tally.js';

/** Stores each write before it is sent, and deletes it only once it is known to be applied. */
function createOutbox(runtime: OutboxRuntime): Part {
  const state = createOutboxState(runtime);
  const { store, config, scope, now, report } = state;
  const addOns: OutboxAddOns = runtime.addOns;
  const records = addOns.records?.(state);
  state.records = records;
  state.conflicts = addOns.conflicts?.(state);
  if (!state.conflicts) refuseConflictOptions(config);
  const reachability = createReachability(now);
  const uploads = addOns.uploads?.(state, (write) => drains.drainUpTo(write));
  state.uploads = uploads;
  if (!uploads) refuseUploadOptions(config);
  const drains: Drains = createDrains(state, createAttempt(state, reachability, uploads?.attempt));
  const backgroundSync = createBackgroundSync(drains);
  const intake = createIntake(state, drains, backgroundSync.ask, uploads?.intake);
  const control = createControl(state, drains);
  const adoption = createAdoption(state);

  async function drainAll(): Promise<void> {
    await drains.drainAll('signal');
    if (drains.dueInMs() < Infinity) backgroundSync.ask();
  }

  /** A write that works while others are paused may have been the login. */
  async function resumeAfter({ request, user }: Context): Promise<void> {
    const { url, headers, credentials } = request;
    const lanes = [undefined, ...config.routes.map(({ outbox }) => outbox?.lane), ...(uploads?.lanes ?? [])];
    const paused = lanes.map((name) =>
      isPausedOnCookies(state, {
        user,
        lane: laneOf(user, url, name),
        headers: [...headers],
        init: { credentials },
      }),
    );
    if ((await Promise.all(paused)).includes(true)) await resume(state, user, 'cookies').then(drainAll);
  }

  return {
    stages(route: OutboxRoute) {
      const reading = route.use.findLast((extension) => extension.outbox?.reading)?.outbox?.reading;
      const readYourWrites: Stage | undefined = reading && ((context, next) => reading(context, next, store));
      return {
        read: joined(readYourWrites, records?.read(route)),
        // `request` replaces the ids in a URL before other stages see it. `write` runs once the adapters have read
        // the body, so it finds the ids there too.
        request: route.outbox ? undefined : records?.write,
        write: records?.write,
        queue: route.outbox && intake(route, route.outbox),
      };
    },
    ownPage: (request) => (isReceiptPage(scope, request) ? receiptPage(state, request) : undefined),
    respondsTo: { patterns: [RECEIPT_PATH], methods: ['GET', 'HEAD'] },
    control: (): Pick<Control, 'outbox'> => ({ outbox: control }),
    tick: async () => (await control.wake('timer')).inMs,
    status: createTally(state),
    undelivered: () => store.use((db) => db.count('writes')),
    replacing: adoption.noteDuty,
    activate: adoption.doDuty,
    async start() {
      adoption.beginIfAsked();
      await Promise.all([drainAll(), uploads?.sweep()]);
      await store.change((tx) => dropAnswersUntil(tx, now() - RESULT_LIFE_MS), { routine: true });
    },
    async connect() {
      // Where the app names no user, a new page is the only sign that a login may have happened.
      if ((await state.user()) === undefined) await resume(state, undefined).catch(report);
      await drainAll();
      if (await adoption.doDuty()) await drainAll();
    },
    sync: backgroundSync.onSync,
    answered(context, response) {
      reachability.answered(context.request, response);
      if (context.replay) return;
      drains.signal();
      if (response.ok && !isRead(context)) state.waitUntil(resumeAfter(context));
    },
    async signIn(id) {
      await resume(state, id).catch(report);
      state.waitUntil(drainAll());
    },
    userAt: (url) => userAt(scope, url),
    signOut: (id, pending) => signOut(state, id, pending).finally(records?.journalChanged),
    erase() {
      for (const flight of state.flights.values()) flight.abort();
      return store.erase();
    },
  };
}

/**
 * The feature that stores writes until the server has them, for the routes with `outbox`. It has no adapter until
 * `use` gives it one, such as `forms()`.
 *
 * @example
 * composeWorker({ features: [outbox()], routes: [{ match: '/api/', outbox: true }] }).listen();
 */
export function outbox(): Feature {
  return { ...outboxOptions(), create: createOutbox };
}
