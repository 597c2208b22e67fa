import type { ErrorReport } from '../core/errors.js';
import type { CacheEvents } from './api/cache.js';
import type { LimitsEvents } from './api/limits.js';
import type { OutboxEvents } from './api/outbox.js';
import type { SavedEvents } from './api/saved.js';
import type { StatusEvents } from './api/status.js';
import type { UserEvents } from './api/users.js';

/** One request's path through the stages. It is sent again, under the same `id`, each time it grows. */
export interface RequestTrace {
  id: string;
  method: string;
  url: string;
  route: string;
  clientId: string;
  replay: boolean;
  startedAt: number;
  steps: { stage: string; outcome: string; afterMs: number }[];
  /** Set, with `status` or `error`, once the request has its answer. */
  durationMs?: number;
  status?: number;
  error?: string;
}

/** Each event of `hf.on`, with what its listener gets. */
export interface Events
  extends CacheEvents,
    SavedEvents,
    OutboxEvents,
    LimitsEvents,
    StatusEvents,
    UserEvents {
  /** The worker has started, for the first time or after the browser stopped it. */
  start: undefined;
  /** The worker has work that is taking long. Pages answer with a call, which keeps the browser from stopping it. */
  busy: undefined;
  request: RequestTrace;
  /** A new version of the worker is waiting, or has taken over. */
  update: { state: 'waiting' | 'applied' };
  /** The page at `url` and what it loaded are stored, and will open offline (`data-shell`). */
  'shell-kept': { url: string };
  /** A login in front of the whole site has ended the session, or has let the browser in again. A reload leads to it. */
  session: { ended: boolean };
  /** Holdfast has been removed from this scope. */
  uninstall: undefined;
  /** A version of the worker refused its options, or could not install. The one before it, if any, goes on. */
  'install-error': ErrorReport;
  /** Something failed where no caller could be told. */
  error: ErrorReport;
}
