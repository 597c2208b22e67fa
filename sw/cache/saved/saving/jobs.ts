import { fromReport, HoldfastError, toReport } from '../../../../src/core/errors.js';
import type { SavedControl } from '../../../../src/link/api/saved.js';
import { untilAborted } from '../../../../src/link/deadline.js';
import { fewAtATime } from '../../../../src/link/few-at-a-time.js';
import { visibleCookies } from '../../../kernel/cookies.js';
import type { Selector } from '../../rules/invalidations.js';
import type { CacheStore } from '../../storage/store.js';
import { type Gathered, type Job, settle } from '../rules/outcome.js';
import { type Item, type Order, type StoredSet, withItems } from '../rules/set.js';
import { type Outcome, type Transaction, under } from '../storage/disk.js';
import { createWritePieces } from '../storage/pieces.js';
import { withRoom } from '../storage/room.js';
import type { OpenJob, SavedSets } from '../storage/sets.js';
import { gatherAll } from './gather.js';
import { createProgress } from './progress.js';

/** Leaves the app one of the six connections that a browser opens to a host. */
const NETWORK_LANES = 5;
const KEEP_OUTCOME_MS = 3_600_000;

interface Running {
  job: Job;
  stopping: AbortController;
  /** What has been deleted on the server since it began. */
  deleted: Selector[];
  /** It never rejects. */
  ended: Promise<void>;
}

export interface Jobs {
  /** Stores a job and begins it. Jobs for one set run in turn. */
  start(
    order: Order,
    how: { clientId?: string; isRefresh?: boolean },
  ): Promise<Pick<Running, 'job' | 'ended'>>;
  /** Goes on with the jobs that a stop of the worker cut short. */
  resume(): Promise<void>;
  /** Calls jobs off, and waits until what they had stored is gone. Gives those that there were. */
  stop(selects: (job: Job) => boolean, why: HoldfastError): Promise<Job[]>;
  outcomeOf: SavedControl['saveOutcome'];
  noteDeleted(selects: Selector): void;
}

export function isSameSet(one: Order, other: Order): boolean {
  return one.name === other.name && one.owner === other.owner;
}

export function storageError(cause: unknown): HoldfastError {
  if (cause instanceof HoldfastError) return cause;
  return new HoldfastError(
    'storage',
    'The saved sets cannot be read or written.',
    'Free some space, and try again.',
    cause,
  );
}

/** `ended` is told of each job that has. */
export function createJobs(sets: SavedSets, cache: CacheStore, ended: (job: Job) => void): Jobs {
  const { runtime } = sets;
  const { bus, now, waitUntil, report } = runtime;
  const inLane = fewAtATime(NETWORK_LANES);
  const running = new Map<string, Running>();
  /** The outcomes that the disk did not take. */
  const unstored = new Map<string, Outcome>();

  /** The requests that end a job. */
  function close(tx: Transaction, { id, isRefresh }: Job, outcome: Outcome | undefined): Promise<unknown>[] {
    const outcomes = tx.objectStore('outcomes');
    async function dropOldOutcomes(): Promise<void> {
      for (let cursor = await outcomes.openCursor(); cursor; cursor = await cursor.continue())
        if (now() - cursor.value.endedAt > KEEP_OUTCOME_MS) await cursor.delete();
    }
    return [
      tx.objectStore('jobs').delete(id),
      tx.objectStore('steps').delete(under(id)),
      ...(outcome && !isRefresh ? [dropOldOutcomes(), outcomes.put(outcome, id)] : []),
    ];
  }

  async function fetchAndCommit(
    open: OpenJob,
    { stopping: { signal }, deleted }: Running,
    clientId: string,
  ): Promise<void> {
    const { job } = open;
    const overtaken = cache.log.watch();
    // What was written while the worker was stopped is unknown, so these copies are only fallbacks.
    const doubted = new Set(open.earlier.flatMap(({ items }) => items));
    const progress = createProgress(job, bus, signal);
    for (const { bytes } of doubted) progress.add('bytes', bytes);
    const write = createWritePieces(sets, job.id, signal);
    const count = (bytes: number): void => progress.add('bytes', bytes);
    const run = { ...open, sets, signal, clientId, write, count, cookies: await visibleCookies() };
    const gathered: Gathered[] = await gatherAll(run, inLane, () => progress.add('done', 1));
    progress.flush();
    // The user may have changed just as the job began, too late for it to be called off.
    if (!(await runtime.owners()).includes(job.owner)) throw signedOut();

    function current(item: Item): Item | undefined {
      if (deleted.some((selects) => selects(item))) return undefined;
      return doubted.has(item) || overtaken(item) ? { ...item, outdatedAt: item.receivedAt } : item;
    }

    let outcome: Outcome | undefined;
    function replaceSet(all: StoredSet[]): StoredSet[] {
      signal.throwIfAborted();
      const old = all.find((set) => isSameSet(set, job));
      const { set, result } = settle(job, gathered, old, now());
      outcome = { endedAt: now(), result, progress: progress.now };
      open.holds.clear();
      return [
        ...all.filter((each) => each !== old),
        ...(set ? [result.keptOld ? set : withItems(set, current)] : []),
      ];
    }
    const held = [...open.holds];
    await withRoom(runtime, 0, () =>
      sets.change(replaceSet, { also: (tx) => close(tx, job, outcome) }).catch((error) => {
        for (const copy of held) open.holds.add(copy);
        throw error;
      }),
    );
  }

  /** Deletes what a failed job has stored. That comes first, as a full disk would refuse the outcome. */
  async function abandon({ job, holds }: OpenJob, error: unknown): Promise<void> {
    const outcome = { endedAt: now(), error: toReport(storageError(error)) };
    holds.clear();
    unstored.set(job.id, outcome);
    await sets.change((all) => all, { also: (tx) => close(tx, job, undefined) });
    await sets.disk.write((tx) => close(tx, job, outcome));
    unstored.delete(job.id);
  }

  function begin(open: OpenJob, clientId = ''): Running {
    const { job } = open;
    const before = [...running.values()]
      .filter((other) => isSameSet(other.job, job))
      .map((other) => other.ended);
    const stopping = new AbortController();
    const { signal } = stopping;
    const entry: Running = {
      job,
      stopping,
      deleted: [],
      ended: untilAborted(signal, Promise.all(before))
        .then(() => fetchAndCommit(open, entry, clientId))
        .catch((error) => {
          // If it failed by itself, this ends its requests. Otherwise the first reason stands.
          stopping.abort(error);
          return abandon(open, signal.reason);
        })
        .catch(report)
        .then(() => {
          running.delete(job.id);
          sets.openJobs.delete(job.id);
          ended(job);
        }),
    };
    running.set(job.id, entry);
    waitUntil(entry.ended);
    return entry;
  }

  async function resume(): Promise<void> {
    await sets.load();
    for (const open of sets.openJobs.values()) if (!running.has(open.job.id)) begin(open);
  }

  return {
    resume,
    async start(order, { clientId, isRefresh }) {
      await resume();
      const job = { ...order, id: crypto.randomUUID(), startedAt: now(), isRefresh };
      await withRoom(runtime, 0, () => sets.open(job, (open) => begin(open, clientId)));
      return running.get(job.id) ?? { job, ended: Promise.resolve() };
    },
    async stop(selects, why) {
      await sets.all();
      await resume();
      const stopped = [...running.values()].filter(({ job }) => selects(job));
      for (const { stopping } of stopped) stopping.abort(why);
      await Promise.all(stopped.map((each) => each.ended));
      return stopped.map(({ job }) => job);
    },
    async outcomeOf(id) {
      await resume();
      if (running.has(id)) return undefined;
      const outcome = unstored.get(id) ?? (await sets.disk.use((db) => db.get('outcomes', id)));
      if (!outcome) throw signedOut();
      if ('error' in outcome) throw fromReport(outcome.error);
      return outcome;
    },
    noteDeleted(selects) {
      for (const { deleted } of running.values()) deleted.push(selects);
    },
  };
}

export function signedOut(): HoldfastError {
  return new HoldfastError(
    'user-changed',
    'The user whose set it was has signed out.',
    'Save it again for the new user.',
  );
}
