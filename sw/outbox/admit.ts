import type { Route } from '../../src/core/config/route-options.js';
import type { Draft, Session } from '../../src/core/outbox/hooks.js';
import { trackHolds } from '../../src/core/outbox/turn.js';
import { beginAttempt } from '../../src/core/outbox/verdict.js';
import { checked, type Write } from '../../src/core/outbox/write.js';
import type { Desk } from './desk.js';
import { unawaited } from './store.js';

const LOOK_AHEAD = 20;

/** `now`: nothing waits before it. `later`: something does. `held`: a failed write to its URL does. */
export interface Admitted extends Draft {
  turn: 'now' | 'later' | 'held';
}

async function isFull({ writes }: Session, maxWrites: number): Promise<boolean> {
  const [first, last] = await Promise.all([writes.openKeyCursor(), writes.openKeyCursor(null, 'prev')]);
  // Counting reads every key, so it is left until the span of the keys allows that the outbox is full.
  return !!first && !!last && last.key - first.key + 1 >= maxWrites && (await writes.count()) >= maxWrites;
}

async function turnOf(
  { flights, waiters }: Desk,
  { writes }: Session,
  write: Write,
): Promise<Admitted['turn']> {
  const limit = flights.size + LOOK_AHEAD;
  const keys = await writes.index('lane').getAllKeys(write.lane, limit);
  const heldBy = trackHolds();
  for (const seq of keys) {
    if (flights.has(seq) && waiters.has(seq)) continue;
    const earlier = checked((await writes.get(seq)) as Write);
    if (!heldBy(earlier) && earlier.state !== 'failed') return 'later';
    if (heldBy(write)) return 'held';
  }
  return keys.length < limit ? 'now' : 'later';
}

/** Adds a new write, already marked `sending` if its turn is now. Throws a RangeError if the outbox is full. */
export async function admit(desk: Desk, session: Session, route: Route, draft: Draft): Promise<Admitted> {
  for (const { outbox } of route.use) await outbox?.adding?.(session, draft);
  const [full, turn] = await Promise.all([
    isFull(session, desk.config.outbox.maxWrites),
    draft.write.needs?.length ? ('later' as const) : turnOf(desk, session, draft.write),
  ]);
  if (full) throw new RangeError('The outbox is full.');
  const write = turn === 'now' ? beginAttempt(draft.write) : draft.write;
  await add(session, write, draft.body);
  return { write, body: draft.body, turn };
}

export async function add(
  { writes, bodies }: Session,
  write: Write,
  body: ArrayBuffer | undefined,
): Promise<void> {
  write.seq = await writes.add(write);
  if (body) unawaited(bodies.put(body, write.seq));
}
