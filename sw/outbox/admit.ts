import type { Desk } from './desk.js';
import type { OutboxRoute } from './options.js';
import type { Draft, Session } from './rules/hooks.js';
import { beginAttempt } from './rules/verdict.js';
import type { Write } from './rules/write.js';
import { unawaited } from './session.js';

export interface Admitted extends Draft {
  /** `now`: nothing waits before it. `later`: something does. `held`: a failed or paused write does. */
  turn: 'now' | 'later' | 'held';
  /** The held or paused writes that it replaces if it is applied. */
  overtakes?: number[];
}

async function isFull(desk: Desk, { writes }: Session): Promise<boolean> {
  // Counting reads every key, so it is left until the room that the last count found is used up.
  if (desk.room <= 0) desk.room = desk.config.outbox.maxWrites - (await writes.count());
  return desk.room-- <= 0;
}

/** Whether the lane has a write that is to be sent, apart from first attempts that pages still wait for. */
async function hasWaiting(
  { flights, waiters, passed }: Desk,
  session: Session,
  lane: string,
): Promise<boolean> {
  const isAwaited = (seq: number): boolean => flights.has(seq) && waiters.has(seq);
  // Most of the time, one request shows that there is no other write in any lane.
  const rest = IDBKeyRange.lowerBound(passed.in(lane).lastSeq, true);
  const start = passed.in(lane);
  const limit = flights.size + 1;
  const keys = await session.writes.getAllKeys(rest, limit);
  if (keys.length < limit && keys.every(isAwaited) && passed.in(lane) === start) return false;

  let cursor = await passed.firstFree(session, lane);
  while (cursor && isAwaited(cursor.primaryKey)) cursor = await cursor.continue();
  return !!cursor;
}

async function placeOf(desk: Desk, session: Session, write: Write): Promise<Omit<Admitted, keyof Draft>> {
  if (write.needs?.length) return { turn: 'later' };
  const isBehind = await hasWaiting(desk, session, write.lane);
  const { holds } = desk.passed.in(write.lane);
  if (holds.holderOf({ ...write, seq: Infinity, createdAt: Infinity })) return { turn: 'held' };
  return isBehind ? { turn: 'later' } : { turn: 'now', overtakes: holds.overtakenBy(write) };
}

/** Adds a new write, already marked `sending` if its turn is now. Throws a RangeError if the outbox is full. */
export async function admit(
  desk: Desk,
  session: Session,
  route: OutboxRoute,
  draft: Draft,
): Promise<Admitted> {
  for (const { outbox } of route.use) await outbox?.adding?.(session, draft);
  const [full, place] = await Promise.all([isFull(desk, session), placeOf(desk, session, draft.write)]);
  if (full) throw new RangeError('The outbox is full.');
  const write = place.turn === 'now' ? beginAttempt(draft.write) : draft.write;
  await add(session, write, draft.body);
  return { write, body: draft.body, ...place };
}

export async function add(
  { writes, bodies }: Session,
  write: Write,
  body: ArrayBuffer | undefined,
): Promise<void> {
  write.seq = await writes.add(write);
  if (body) unawaited(bodies.put(body, write.seq));
}
