import type { IDBPCursorWithValue } from 'idb';
import type { OutboxTransaction } from '../hooks.js';
import type { Holds } from '../rules/holds.js';
import { checked, type Write } from '../rules/write.js';
import type { Schema, StoreName } from './schema.js';

export type LaneCursor = IDBPCursorWithValue<Schema, StoreName[], 'writes', 'lane', 'readwrite'>;

/** Every write of the lane up to `lastSeq` has failed, is paused or is held, and `holds` has noted it. */
interface LaneStart {
  lastSeq: number;
  holds: Holds;
}

/**
 * Thousands of writes that cannot go may lie at the start of a lane. Each new write has to know whether one of them
 * holds it, so what they mean is kept in memory, and they are read again only after one of them has changed.
 */
export interface PassedWrites {
  in(lane: string): Readonly<LaneStart>;
  /** A cursor on the lane's oldest write that may be sent, now or after a wait. */
  firstFree(tx: OutboxTransaction, lane: string): Promise<LaneCursor | null>;
  /** Notes that the lane's first free write has failed. */
  add(write: Write): void;
  /** Forgets all that rests on this write or, given none, on any. */
  forget(seq?: number): void;
}

export function createPassedWrites(newHolds: () => Holds): PassedWrites {
  const lanes = new Map<string, LaneStart>();

  function startOf(lane: string): LaneStart {
    const start = lanes.get(lane) ?? { lastSeq: 0, holds: newHolds() };
    lanes.set(lane, start);
    return start;
  }

  return {
    in: startOf,
    async firstFree({ writes }, lane) {
      let cursor = await writes.index('lane').openCursor(lane);
      // Only now have the transactions before this one ended, and forgotten what they made untrue.
      const start = startOf(lane);
      if (cursor && cursor.primaryKey <= start.lastSeq)
        cursor = await cursor.continuePrimaryKey(lane, start.lastSeq + 1);
      for (; cursor && start.holds.passes(checked(cursor.value)); cursor = await cursor.continue())
        start.lastSeq = cursor.primaryKey;
      if (cursor) start.lastSeq = cursor.primaryKey - 1;
      // If it was forgotten meanwhile, the transaction still keeps it true for the caller.
      lanes.set(lane, start);
      return cursor;
    },
    add(write) {
      const start = lanes.get(write.lane);
      if (start?.lastSeq === write.seq - 1 && start.holds.passes(write)) start.lastSeq = write.seq;
    },
    forget(seq = 0) {
      for (const [lane, { lastSeq }] of lanes) if (lastSeq >= seq) lanes.delete(lane);
    },
  };
}
