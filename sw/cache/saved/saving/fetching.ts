import type { Context, Next } from '../../../../src/core/stage.js';
import type { AdaptedContext } from '../../../kernel/adapted-reads.js';
import type { Cookie } from '../../../kernel/cookies.js';
import type { CacheHooks } from '../../options.js';
import type { NoStoreContext } from '../../users-no-store.js';
import type { NamedFile } from '../rules/files.js';
import type { Step } from '../rules/outcome.js';
import type { NewPiece, WritePieces } from '../storage/pieces.js';
import type { OpenJob, SavedSets } from '../storage/sets.js';
import type { Target } from './target.js';

/** A job while it runs. */
export interface Run extends OpenJob {
  sets: SavedSets;
  signal: AbortSignal;
  /** The tab that asked, while the worker that it asked still runs. */
  clientId: string;
  cookies: Cookie[] | undefined;
  write: WritePieces;
  /** Adds to the bytes that progress reports. */
  count(bytes: number): void;
}

/** A URL that a job needs: one that the app `listed`, or a file that was named in another. */
export interface Wanted {
  url: string;
  kind: 'listed' | NamedFile['kind'];
}

/** One request of a job, at the place in its route where the cache would otherwise be. */
export interface Fetching extends Wanted {
  run: Run;
  target: Target;
  context: AdaptedContext & NoStoreContext;
  hooks: (CacheHooks | undefined)[];
  send(request: Request): Promise<Response>;
}

/** What it brought. The pieces are still to be stored. */
export interface Fetched extends Pick<Step, 'items' | 'files'> {
  pieces: NewPiece[];
}

export interface SavingContext extends Context {
  /** Set on a job's request. It takes the place of the cache's read stage. */
  readonly saving?: (context: Context, next: Next) => Promise<Response>;
}
