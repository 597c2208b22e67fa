import type { Adapter } from '../src/core/adapter.js';
import type { Config } from '../src/core/config/worker-options.js';
import type { Pending } from '../src/link/api/users.js';
import type { Bus } from '../src/link/bus.js';
import type { Context } from '../src/stages/stage.js';

/** What each part of the worker is handed, in place of globals. */
export interface Runtime {
  /** The registration's scope, as a whole URL. */
  scope: string;
  config: Config;
  /** The adapters that every route has, after those in its `use`. */
  adapters: Adapter[];
  bus: Bus;
  now(): number;
  random(): number;
  /** The signed-in user's id. Rejects if storage fails, as "nobody" would be a guess. */
  user(): Promise<string | undefined>;
  /** Sends a request through its route's stages below the cache and the outbox. */
  send(request: Request, context?: Partial<Context>): Promise<Response>;
  /** Runs a request through all of its route's stages, as if a page had made it. `undefined` if none matches. */
  dispatch(request: Request, context?: Partial<Context>): Promise<Response> | undefined;
  /** Runs `send` for a page's write that is not in the outbox, so that a stop of the worker cannot repeat it. */
  sendOnce(context: Context, send: () => Promise<Response>): Promise<Response>;
  /** Keeps the worker alive for `work` for as long as the browser allows, and reports a rejection. */
  waitUntil(work: Promise<unknown>): void;
  /** Emits the `error` event, for a failure that no caller can be told of. */
  report(error: unknown): void;
}

/** The moments at which a part of the worker may act. The worker stays alive for the promises. */
export interface Hooks {
  /** The worker has started, and is active. Reads may come before this; no other event does. */
  start?(): Promise<unknown>;
  /** A page has loaded and connected. */
  connect?(): Promise<unknown>;
  /** Background Sync. A rejection asks the browser to try again later, unless it is the `lastChance`. */
  sync?(tag: string, lastChance: boolean): Promise<unknown>;
  /** The network gave an answer, of any status. This is on the response path: be quick. */
  answered?(context: Context, response: Response): void;
  /** `id` is now signed in, or has new credentials. `previous` was signed in before, and may be `id` or nobody. */
  signIn?(id: string, previous: string | undefined): Promise<unknown>;
  /** `id` has signed out, or made way for another user. It is `undefined` if the app never named a user. */
  signOut?(id: string | undefined, pending: Pending): Promise<unknown>;
  /** Remove everything stored. */
  erase?(): Promise<unknown>;
}
