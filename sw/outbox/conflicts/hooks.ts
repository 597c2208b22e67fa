import type { Context } from '../../../src/core/stage.js';
import type { WriteConflict } from '../../../src/link/api/outbox.js';
import type { Draft, OutboxTransaction } from '../hooks.js';
import type { RouteOutbox } from '../options.js';
import type { Write } from '../rules/write.js';
import type { Seen, Versions } from './rules/versions.js';

/** What the outbox does for `conflicts`, in the order of an edit's life. */
export interface ConflictHooks {
  /** The record as the person saw it. `undefined` for a write that is not checked. */
  readSeen(options: RouteOutbox, context: Context): Promise<Seen> | undefined;
  addBase(tx: OutboxTransaction, draft: Draft, runHooks: () => Promise<void>): Promise<void>;
  replay(
    edit: Draft & { route: { options: RouteOutbox }; after?: Promise<unknown> },
    request: Request,
    send: (request: Request) => Promise<Response>,
  ): Promise<Response> | undefined;
  noteEdit(tx: OutboxTransaction, draft: Draft, answer: HeadersInit, at: number): void;
  conflictOf(draft: Draft): WriteConflict | undefined;
  choosingMine(write: Write): Versions;
}
