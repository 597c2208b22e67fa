import type { Stage } from '../../../src/core/stage.js';
import type { Entry, Summary } from '../rules/entry.js';
import type { Selector } from '../rules/invalidations.js';

/** What the cache asks of the saved sets, and tells them, in a worker that has them. Nothing here rejects. */
export interface SavedCopies {
  /** Lets the requests of a save pass a route's read stage by. */
  around(read: Stage): Stage;
  /** The saved copy for a read, if it is newer than the cache's own `entry`, or of use offline where that is not. */
  inPlaceOf(entry: Entry | undefined, prefix: string, headers: Headers): Promise<Entry | undefined>;
  summaries(): Promise<Summary[]>;
  /** The cache is storing this answer. */
  renew(entry: Entry): void;
  /** Keeps copies for offline use only. */
  outdate(selects: Selector): void;
  /** These have been deleted on the server. */
  remove(selects: Selector): void;
  /** Resolves once those changes are on disk. */
  settled(): Promise<unknown>;
  forgetUser(): Promise<void>;
}
