import { scoped } from '../../../src/link/names.js';
import { lanesOf } from '../owners.js';
import { TRIGGERS, type Trigger, waitMs } from '../rules/turn.js';
import type { Write } from '../rules/write.js';
import type { OutboxState } from '../state.js';
import { createExpiry } from '../storage/expiry.js';
import type { Attempt } from './attempt.js';
import { drainLane } from './lane.js';
import { createOneByOne, type OneByOne } from './one-by-one.js';
import type { Outgoing } from './outgoing.js';

declare const self: ServiceWorkerGlobalScope;

export const BUSY_MS = 1000;
const STORAGE_PAUSE_MS = 10_000;
/** A new version cannot take over from a busy worker, so while one waits, a drain takes a break this often. */
const SLICE_MS = 2000;
export const FLUSH_WAIT_MS = 20_000;

interface Lane {
  running?: Promise<void>;
  /** The strongest trigger since the running pass began. */
  again?: Trigger;
  /** The write that the last pass stopped at. */
  head?: Write;
  dueAt: number;
  /** When the last pass began that would try the network even just after a failure. */
  triedAt?: number;
}

/** Decides when each lane drains. */
export interface Drains {
  /** Sends a new write that has nothing waiting before it, side by side with others like it. */
  sendFirst(outgoing: Outgoing): Promise<void>;
  oneByOne: OneByOne;
  /** Whether the lane's last drain left a write waiting, or one is running. */
  hasWaiting(lane: string): boolean;
  /** Drains the lane of a new write that has others before it. */
  drainUpTo(write: Write): Promise<void>;
  /** Drains every lane of the signed-in user. */
  drainAll(trigger: Trigger): Promise<void>;
  /** The network works: drains the lanes that were waiting only for that. */
  signal(): void;
  /** When a drain is next worth starting, or checking on; Infinity if no write waits for a time. */
  dueInMs(): number;
  /** When a write that is paused or held may expire; Infinity if not soon. */
  expiryInMs(): number;
}

export function createDrains(state: OutboxState, attemptOne: Attempt): Drains {
  const { store, waitingPages, scope, now, report, waitUntil } = state;
  const lanes = new Map<string, Lane>();
  const oneByOne = createOneByOne();
  const expiry = createExpiry(state);
  let restsUntil = 0;
  // A drain holds its lane's lock alone, and first attempts share it. That binds an old and a new worker too.
  const lock = (name: string): string => scoped(scope, `outbox:${name}`);

  const attempt: Attempt = async (outgoing) => {
    const ending = await attemptOne(outgoing);
    // Writes in any lane may have been waiting for its id.
    if (!ending.kept && outgoing.write.creates) waitUntil(ending.saved.then(() => drainAll('timer')));
    return ending;
  };

  async function pass(name: string, lane: Lane, trigger: Trigger): Promise<void> {
    const startedAt = now();
    if (trigger !== 'timer') lane.triedAt = startedAt;
    function mustYield(): boolean {
      // The app may act on the end of a flush, as by signing out.
      if (trigger === 'flush' && now() < startedAt + FLUSH_WAIT_MS) return false;
      if (now() > startedAt + SLICE_MS && self.registration.waiting) restsUntil = now() + BUSY_MS;
      return now() < restsUntil;
    }
    try {
      lane.head = await navigator.locks.request(lock(name), () =>
        drainLane(state, attempt, name, trigger, mustYield),
      );
      const waits = lane.head && (await state.owners()).includes(lane.head.user);
      lane.dueAt = now() + (lane.head && waits ? waitMs(lane.head, 'timer', now()) || BUSY_MS : Infinity);
    } catch (error) {
      report(error);
      lane.head = undefined;
      lane.dueAt = now() + STORAGE_PAUSE_MS;
    }
  }

  async function run(name: string, lane: Lane): Promise<void> {
    while (lane.again) {
      const trigger = lane.again;
      lane.again = undefined;
      const before = [...waitingPages].filter(([, waitingPage]) => waitingPage.lane === name);
      await pass(name, lane, trigger);
      for (const [seq, waitingPage] of before) if (!state.flights.has(seq)) waitingPage.answer();
    }
    lane.running = undefined;
    if (lane.dueAt === Infinity) lanes.delete(name);
  }

  function drain(name: string, trigger: Trigger): Promise<void> {
    const lane = lanes.get(name) ?? { dueAt: 0 };
    lanes.set(name, lane);
    if (TRIGGERS.indexOf(trigger) >= TRIGGERS.indexOf(lane.again ?? 'timer')) lane.again = trigger;
    lane.running ??= run(name, lane);
    waitUntil(lane.running);
    return lane.running;
  }

  async function listLanes(): Promise<string[]> {
    await state.adopted;
    await expiry.sweep();
    const ranges = (await state.owners()).map(lanesOf);
    return store.use(async (db) => {
      const found: string[] = [];
      const index = db.transaction('writes').store.index('lane');
      for (const range of ranges) {
        let cursor = await index.openKeyCursor(range, 'nextunique');
        for (; cursor; cursor = await cursor.continue()) found.push(cursor.key);
      }
      return found;
    });
  }

  async function drainAll(trigger: Trigger): Promise<void> {
    const names = await listLanes();
    for (const [name, lane] of lanes) if (!lane.running && !names.includes(name)) lanes.delete(name);
    await Promise.all(names.map((name) => drain(name, trigger)));
  }

  return {
    async sendFirst(outgoing) {
      const { lane } = outgoing.write;
      const remains = oneByOne(outgoing.write, async (blocked) => {
        const { kept, saved } = await attempt({ ...outgoing, blocked });
        return saved.then(
          () => !!kept,
          () => true,
        );
      });
      navigator.locks.request(lock(lane), { mode: 'shared' }, () => remains);
      if ((await remains) || lanes.has(lane)) await drain(lane, 'timer');
    },
    oneByOne,
    hasWaiting: (lane) => lanes.has(lane),
    // If the network has been tried since the write was made, as in a burst, trying again would show nothing new.
    drainUpTo: ({ lane, createdAt }) =>
      drain(lane, (lanes.get(lane)?.triedAt ?? 0) > createdAt ? 'timer' : 'signal'),
    drainAll,
    signal() {
      for (const [name, { head, running }] of lanes) {
        if (head && !running && !waitMs(head, 'signal', now())) drain(name, 'signal');
      }
    },
    expiryInMs: expiry.dueInMs,
    dueInMs: () =>
      Math.min(
        ...[...lanes.values()].map(({ running, dueAt }) => (running ? BUSY_MS : Math.max(0, dueAt - now()))),
      ),
  };
}
