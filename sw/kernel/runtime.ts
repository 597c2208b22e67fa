import type { Context } from '../../src/core/stage.js';
import type { Bus } from '../../src/link/bus.js';
import type { Copies } from './copies.js';
import type { Config, Route } from './options.js';

/** What every piece of the worker is handed, in place of globals. */
export interface Basics {
  /** The registration's scope, as a whole URL. */
  scope: string;
  config: Config;
  bus: Bus;
  /** Every feature's `addOns`, merged; not a public contract. */
  addOns: object;
  now(): number;
  random(): number;
  /** Keeps the worker alive for `work` for as long as the browser allows, and reports a rejection. */
  waitUntil(work: Promise<unknown>): void;
  /** Emits the `error` event, for a failure that no caller can be told of. */
  report(error: unknown): void;
}

export interface StoreDespite {
  ignoreNoStore: boolean;
  ignoreVaryCookie: boolean;
}

/** What a shell that keeps pages says of one URL. */
export interface PageKeeper {
  /** It keeps a named user's `no-store` pages too. */
  keepsNoStore: boolean;
  /** Its own copy, if it has one. */
  find(): Promise<Response | undefined>;
}

/** What a feature that has a copy to give may ask about the link to a URL's origin. */
export interface Stalls {
  /**
   * Whether `answer` settles in time. It is false once `timeoutMs` have passed, and as soon as the link is stalled.
   * Meanwhile a probe finds out whether it is, so that the next request need not wait.
   */
  waitFor(url: string, answer: Promise<unknown>, timeoutMs: number): Promise<boolean>;
  /** Resolves if the link is found stalled before `answer` settles. It probes as `waitFor` does. */
  whenStalled(url: string, answer: Promise<unknown>, timeoutMs: number): Promise<void>;
  /** Whether the link is stalled and a request already waits on it, so another would only use up a connection. */
  isJammed(url: string): boolean;
  /** Whether a page uses `hf.status`. */
  isWatched(): boolean;
}

/** For work that outlives the page that asked for it, where an adapter finds users in requests' tokens. */
export interface Tokens {
  /** Takes note of a token that a page has given, and names its user. */
  introduce(request: Request, route: Route): Promise<string | undefined>;
  /** The request with its user's latest token, or `undefined` if another user has come since. */
  withLatest(request: Request, route: Route): Promise<Request | undefined>;
}

/** What a feature is handed: the basics, and the kernel's services. */
export interface Runtime extends Basics {
  /** The signed-in user's id. Rejects if storage fails, as "nobody" would be a guess. */
  user(): Promise<string | undefined>;
  /** Whose writes may be shown and sent now: first the same, and then the users that requests' tokens name. */
  owners(): Promise<(string | undefined)[]>;
  tokens: Tokens;
  /** Whether this user's replays wait until a page or the server has said that the cookie is theirs. */
  canConfirm(user: string): Promise<boolean>;
  /**
   * Whether a stored page may answer this tab's navigation, in place of a server that is out of reach, late or failing,
   * or that has not been asked. Call it just before serving one: from then on, the tab's page confirms no user.
   */
  mayShowCopy(clientId: string, why: 'offline' | 'timeout' | 'error' | 'fresh'): Promise<boolean>;
  /** Whether a script's read is beyond doubt the signed-in user's, or nobody's while nobody is signed in. */
  isOfSignedIn(request: Request, clientId: string): Promise<boolean>;
  /** The worker's one view of the connection, which `hf.status` shows too. */
  connection: Stalls;
  /** How long ago the latest event began. While work goes on, open pages keep this short. */
  idleMs(): number;
  /** The first route that matches a request. */
  match(request: Request): Route | undefined;
  /** Sends a request through its route's stages below the cache and the queue, or through those of `routedAs`. */
  send(request: Request, context?: Partial<Context>, routedAs?: Request): Promise<Response>;
  /** Runs a request through all of its route's stages, as if a page had made it. `undefined` if none matches. */
  dispatch(request: Request, context?: Partial<Context>): Promise<Response> | undefined;
  /** Runs `send` for a page's write that is not stored, so that a stop of the worker cannot repeat it. */
  sendOnce(context: Context, send: () => Promise<Response>): Promise<Response>;
  /** Has every part free what it can, through the hook of this name. */
  makeRoom(bytes: number): Promise<unknown>;
  /** The last resort, for a user's write alone, through the hook of this name. If it gives true, try the write again. */
  giveUpSaved(bytes: number): Promise<boolean>;
  /** Asks the parts about a URL, through the hook of this name. */
  pageKeeper(url: string): PageKeeper | undefined;
  /** Asks the parts about a request's route, through the hook of this name. */
  storeDespite(request: Request): StoreDespite | undefined;
  /** The same. It is `undefined` if the GET's route stores nothing, or the GET insists on the server's answer. */
  copies(read: Pick<Context, 'request' | 'user'>): Copies | undefined;
}
