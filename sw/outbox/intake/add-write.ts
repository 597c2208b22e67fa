import type { Draft, OutboxTransaction } from '../hooks.js';
import type { OutboxRoute } from '../options.js';
import { replaces, targetOf } from '../rules/holds.js';
import { beginAttempt } from '../rules/verdict.js';
import type { Write } from '../rules/write.js';
import type { OutboxState } from '../state.js';
import { unawaited } from '../storage/transaction.js';

export interface AddedWrite extends Draft {
  /** `now`: nothing waits before it. `later`: something does. `held`: a failed or paused write does. */
  turn: 'now' | 'later' | 'held';
  /** The held or paused writes that it replaces if it is applied. */
  overtakes?: number[];
}

/** What the earlier new writes in the same transaction have shown. */
interface Group {
  /** Those that will be sent as soon as it commits. */
  starting: Set<number>;
  /** The lanes in which something waits. */
  waitingLanes: Set<string>;
}

const groups = new WeakMap<OutboxTransaction, Group>();

async function isFull(state: OutboxState, { writes }: OutboxTransaction): Promise<boolean> {
  // Counting reads every key, so it is left until the room that the last count found is used up.
  if (state.room <= 0) state.room = state.config.outbox.maxWrites - (await writes.count());
  return state.room-- <= 0;
}

/** Whether the lane has a write that is to be sent, apart from first attempts that pages still wait for. */
async function hasWaiting(
  { flights, waitingPages, passed }: OutboxState,
  tx: OutboxTransaction,
  write: Write,
  { starting, waitingLanes }: Group,
): Promise<boolean> {
  const { lane } = write;
  if (waitingLanes.has(lane)) return true;
  const wouldUndo = (seq: number): boolean =>
    replaces(write) && waitingPages.get(seq)?.target === targetOf(write);
  const isAwaited = (seq: number): boolean =>
    starting.has(seq) || (flights.has(seq) && waitingPages.has(seq) && !wouldUndo(seq));
  // Most of the time, one request shows that there is no other write in any lane.
  const rest = IDBKeyRange.lowerBound(passed.in(lane).lastSeq, true);
  const start = passed.in(lane);
  const limit = flights.size + starting.size + 1;
  const keys = await tx.writes.getAllKeys(rest, limit);
  if (keys.length < limit && keys.every(isAwaited) && passed.in(lane) === start) return false;

  let cursor = await passed.firstFree(tx, lane);
  while (cursor && isAwaited(cursor.primaryKey)) cursor = await cursor.continue();
  if (cursor) waitingLanes.add(lane);
  return !!cursor;
}

async function placeOf(
  state: OutboxState,
  tx: OutboxTransaction,
  write: Write,
  group: Group,
): Promise<Omit<AddedWrite, keyof Draft>> {
  if (write.state === 'failed') return { turn: 'held' };
  if (write.needs?.length) return { turn: 'later' };
  const isBehind = await hasWaiting(state, tx, write, group);
  const { holds } = state.passed.in(write.lane);
  if (holds.holderOf({ ...write, seq: Infinity, createdAt: Infinity })) return { turn: 'held' };
  return isBehind ? { turn: 'later' } : { turn: 'now', overtakes: holds.overtakenBy(write) };
}

/** Adds a new write, already marked `sending` if its turn is now. Throws a RangeError if the outbox is full. */
export async function addNewWrite(
  state: OutboxState,
  tx: OutboxTransaction,
  route: OutboxRoute,
  draft: Draft,
): Promise<AddedWrite> {
  await state.uploads?.naming(tx, draft);
  await state.records?.adding(tx, draft);
  async function runHooks(): Promise<void> {
    for (const { outbox } of route.use) await outbox?.adding?.(tx, draft);
  }
  await (state.conflicts?.addBase(tx, draft, runHooks) ?? runHooks());
  const group = groups.get(tx) ?? { starting: new Set(), waitingLanes: new Set() };
  groups.set(tx, group);
  const [full, place] = await Promise.all([isFull(state, tx), placeOf(state, tx, draft.write, group)]);
  if (full) throw new RangeError('The outbox is full.');
  const write = place.turn === 'now' ? beginAttempt(draft.write) : draft.write;
  await add(tx, write, draft.body);
  if (write.state === 'failed') tx.announce('write-failed', write);
  if (place.turn === 'now') group.starting.add(write.seq);
  return { write, body: draft.body, ...place };
}

export async function add(
  { writes, bodies }: OutboxTransaction,
  write: Write,
  body: ArrayBuffer | undefined,
): Promise<void> {
  write.seq = await writes.add(write);
  if (body) unawaited(bodies.put(body, write.seq));
}
