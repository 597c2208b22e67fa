import type { Route } from '../../src/core/config/route-options.js';
import type { Trigger } from '../../src/core/outbox/turn.js';
import type { OutboxControl } from '../../src/link/api/outbox.js';
import type { Stage } from '../../src/stages/stage.js';
import type { Hooks, Runtime } from '../runtime.js';
import { adoptQueues } from './adopt.js';
import { createAttempt } from './attempt.js';
import { createControl, RESULT_LIFE_MS } from './control.js';
import { createDesk } from './desk.js';
import { createDrains } from './drains.js';
import { createIntake } from './intake.js';
import { forgetResults, resume, signOut } from './owners.js';
import { createReach } from './reach.js';
import { createTally, type Tally } from './tally.js';

declare const self: ServiceWorkerGlobalScope & {
  registration: { sync?: { register(tag: string): Promise<void> } };
};

const SYNC_TAG = 'holdfast-outbox';

export interface Outbox extends Hooks {
  /** Takes writes. `undefined` if the route does not queue. */
  stage(route: Route): Stage | undefined;
  /** Stands in front of the cache, to lay pending writes over what it answers. */
  readStage(route: Route): Stage | undefined;
  /** How many writes are undelivered, of all users. */
  count(): Promise<number>;
  tally(): Promise<Tally>;
  control: OutboxControl;
}

/** Stores each write before it is sent, and deletes it only once the server has answered. */
export function createOutbox(runtime: Runtime, makeRoom: (bytes: number) => Promise<void>): Outbox {
  const desk = createDesk(runtime, makeRoom);
  const { store, config, now, report } = desk;
  const reach = createReach(now);
  const drains = createDrains(desk, createAttempt(desk, reach));
  let syncAsked = false;

  /** Background Sync is an extra: it is missing or switched off in many browsers, and the other triggers always run. */
  function askForSync(): void {
    if (syncAsked) return;
    syncAsked = true;
    self.registration.sync?.register(SYNC_TAG).catch(() => {});
  }
  const intake = createIntake(desk, drains, askForSync);

  async function drainAll(trigger: Trigger): Promise<void> {
    await drains.drainAll(trigger);
    if (drains.dueInMs() < Infinity) askForSync();
  }

  return {
    stage: (route) => route.outbox && intake(route, route.outbox),
    readStage(route) {
      const reading = route.use.findLast(({ outbox }) => outbox?.reading)?.outbox?.reading;
      return reading && ((context, next) => reading(context, next, store));
    },
    count: () => store.use((db) => db.count('writes')),
    tally: createTally(desk),
    control: createControl(desk, drains),
    async start() {
      if (config.outbox.adoptWorkboxQueues) {
        desk.adopted = adoptQueues(desk, 'workbox')
          .then(() => adoptQueues(desk, 'serwist'))
          .catch(report);
      }
      await drainAll('signal');
      await forgetResults(desk, now() - RESULT_LIFE_MS);
    },
    connect: () => drains.drainAll('load'),
    async sync(tag) {
      if (tag !== SYNC_TAG) return;
      syncAsked = true;
      await drains.drainAll('signal');
      if (drains.dueInMs() < Infinity) throw new Error('Writes are still waiting.');
      syncAsked = false;
    },
    answered({ request, replay }, response) {
      reach.answered(request, response);
      if (!replay) drains.signal();
    },
    async signIn(id) {
      desk.signIns++;
      await desk.adopted;
      await resume(desk, id).catch(report);
      desk.waitUntil(drainAll('signal'));
    },
    signOut: (id, pending) => signOut(desk, id, pending),
    erase() {
      for (const flight of desk.flights.values()) flight.abort();
      return store.erase();
    },
  };
}
