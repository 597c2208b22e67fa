import type { Context, Next } from '../../src/core/stage.js';
import type { WriteEvent } from '../../src/link/api/outbox.js';
import type { Database } from '../../src/link/database.js';
import type { Seen } from './conflicts/rules/versions.js';
import type { Answer, Write } from './rules/write.js';
import type { Schema, Transaction } from './storage/schema.js';

export interface Draft {
  write: Write;
  body: ArrayBuffer | undefined;
  /** Set on a new edit that is to be checked for conflicts. */
  seen?: Seen | undefined;
}

/** One transaction on the outbox. Await nothing but its own requests, or it commits early. */
export interface OutboxTransaction {
  writes: ReturnType<typeof storeOf<'writes'>>;
  bodies: ReturnType<typeof storeOf<'bodies'>>;
  results: ReturnType<typeof storeOf<'results'>>;
  tickets: ReturnType<typeof storeOf<'tickets'>>;
  /** Tells the tabs, once the transaction has committed. */
  announce(type: WriteEvent, write: Write): void;
  /** Deletes a write and its body. */
  remove(write: Write): void;
  /** Stores and announces a write that has just failed, with a note of the writes that it holds. */
  storeFailed(write: Write): Promise<void>;
}

declare const storeOf: Transaction['objectStore'];

/** What an extension may add to the outbox. */
export interface OutboxHooks {
  /** May change a new write before it is stored. It is run again, on a new draft, if the transaction is. */
  adding?(tx: OutboxTransaction, draft: Draft): Promise<void>;
  /** Whether `adding` removes other writes. */
  dropsWrites?: boolean;
  /** May change a stored write that is being retried with a new body. */
  changing?(tx: OutboxTransaction, draft: Draft): Promise<void>;
  /** A write that `creates` an id has been delivered with this answer, or discarded without one. */
  leaving?(tx: OutboxTransaction, write: Write, answer: Answer | undefined, now: number): Promise<void>;
  /** Stands in front of the cache. */
  reading?(context: Context, next: Next, database: Database<Schema>): Promise<Response>;
}

/** Stores what a delivery means for records, in the transaction that removes its write. */
export type NoteDelivery = (tx: OutboxTransaction, mayStore: boolean) => Promise<void>;

/** What the outbox does for the adapters that know records. It is on every route, as an id can be named on any. */
export interface RecordHooks extends Required<Pick<OutboxHooks, 'adding' | 'changing'>> {
  receipt(draft: Draft): Promise<Response | undefined>;
  /** The GET with the real id for each temporary one that has one. */
  withRealIds(get: Pick<Context, 'request' | 'user'>): Promise<Request>;
  /** The write as it is to be replayed. */
  replaying(draft: Draft): Promise<Draft>;
  delivered(draft: Draft, answer: Answer | undefined): Promise<NoteDelivery | undefined>;
  /** The same for a write whose page gets the server's answer. */
  handedOver(draft: Draft, response: Response): Promise<NoteDelivery | undefined>;
}
