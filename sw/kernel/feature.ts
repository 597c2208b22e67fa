import type { Pattern } from '../../src/core/pattern.js';
import type { Context, Stage } from '../../src/core/stage.js';
import type { Status } from '../../src/link/api/status.js';
import type { Pending } from '../../src/link/api/users.js';
import type { Copies } from './copies.js';
import type { FeatureOptions, Route } from './options.js';
import type { PageKeeper, Runtime, StoreDespite } from './runtime.js';

/**
 * All that the kernel knows of a feature. Features never import each other: what one needs of another is a hook.
 *
 * @example
 * const logWrites: Feature = {
 *   name: 'log-writes',
 *   create: () => ({ answered: ({ request }, { status }) => console.log(request.method, status) }),
 * };
 * composeWorker({ features: [cache(), logWrites], routes: [{ match: '/api/', cache: 'http' }] }).listen();
 */
export interface Feature extends FeatureOptions {
  /** Runs each time the worker starts, before its first answer, so it should do no more than it must. */
  create(runtime: Runtime): Part;
  /** For the features that come with Holdfast; not a public contract. */
  addOns?: object;
}

/** A route's stages, by their place in the pipeline. pipeline.ts has the order. */
export interface Stages {
  /** Every request of a page, before the stages in `use`. */
  request?: Stage;
  /** A read, before the cache. */
  read?: Stage;
  cache?: Stage;
  merge?: Stage;
  /** A read that goes to the network, and a write on a route with no `queue`. */
  retry?: Stage;
  /** A page's write. The stage may keep it, and send it later through `Runtime.send`. */
  queue?: Stage;
  /** A write that goes to the network, replays included. */
  write?: Stage;
  /** Each attempt on the network, after the stages in `use`. */
  attempt?: Stage;
  breaker?: Stage;
  budget?: Stage;
}

/** The requests, besides navigations, that a part's `respond` and `ownPage` may answer. */
export interface RespondsTo {
  patterns?: Pattern[];
  /** The methods that the patterns hold for. Default: GET. */
  methods?: string[];
  /** `all` is every request but a script's own `fetch`. */
  destinations?: RequestDestination[] | 'all';
}

/** A feature in a running worker. */
export interface Part extends Hooks {
  stages?(route: Route): Stages;
  /** Stands in front of the routes. `rest` asks them, or else the network. `undefined` leaves the request to them. */
  respond?(request: Request, clientId: string, rest: () => Promise<Response>): Promise<Response> | undefined;
  /**
   * The same, behind the parts that `respond`. `isTaken` says that one of those has the request already, so that it can
   * no longer be left to the browser. It adds no static route.
   */
  standBy?(
    request: Request,
    clientId: string,
    rest: () => Promise<Response>,
    isTaken: boolean,
  ): Promise<Response> | undefined;
  /** Without it, a part with `respond` or `ownPage` may answer anything, so no request can skip the worker. */
  respondsTo?: RespondsTo;
  /** A page that exists only in the worker. It is served even where another router has the fetch events. */
  ownPage?(request: Request): Promise<Response> | undefined;
  /** Its members of the control API. `clientId` is the calling tab. */
  control?(clientId: string): object;
}

/** The moments at which a part may act. The worker stays alive for the promises. */
export interface Hooks {
  /** A rejection fails the new version. */
  install?(): Promise<unknown>;
  /** The worker installs, and will take the scope from one that is not Holdfast. */
  replacing?(): Promise<unknown>;
  activate?(): Promise<unknown>;
  /** The worker's script has run, and a request is probably on its way: open what the answer needs. */
  prepare?(): Promise<unknown>;
  /** The worker has started, and is active. Reads may come before this; no other event does. */
  start?(): Promise<unknown>;
  /** A page has loaded and connected. */
  connect?(): Promise<unknown>;
  /** Background Sync or Periodic Sync. A rejection asks the browser to try again later, unless it is the `lastChance`. */
  sync?(tag: string, lastChance: boolean): Promise<unknown>;
  /** The timer of a page that the worker made has fired. Gives the milliseconds until it should again. */
  tick?(): Promise<number | undefined>;
  /** The network gave an answer, of any status. This is on the response path: be quick. */
  answered?(context: Context, response: Response): void;
  /** The link to an origin is no longer stalled. What was sent to it meanwhile may never be answered. */
  stallEnded?(origin: string): void;
  /** A write that no route matches is on its way. */
  unroutedWrite?(): void;
  /** `id` is now signed in, or has new credentials. `previous` was signed in before, and may be `id` or nobody. */
  signIn?(id: string, previous: string | undefined): Promise<unknown>;
  /** `id` has signed out, or made way for another user. It is `undefined` if the app never named a user. */
  signOut?(id: string | undefined, pending: Pending): Promise<unknown>;
  /** Fetches a page, and gives the user that its tag names: `null` for nobody, `undefined` if it does not say. */
  userAt?(url: string): Promise<string | null | undefined>;
  /** The disk is full: free at least `bytes` of what can be fetched again. */
  makeRoom?(bytes: number): Promise<unknown>;
  /** That was not enough for a user's write of `bytes`: give up something that they saved. Gives whether it has. */
  giveUpSaved?(bytes: number): Promise<boolean>;
  /** Set if the part shows kept pages at this URL when the network fails. */
  pageKeeper?(url: string): PageKeeper | undefined;
  /** Which of HTTP's reasons not to store an answer a route's options set aside. */
  storeDespite?(route: Route): StoreDespite | undefined;
  /** The stored answers of the sender of a GET on this route. */
  copies?(route: Route, read: Pick<Context, 'request' | 'user'>): Copies | undefined;
  /** A page that uses `hf.status` has asked about the connection, as it does when it starts to. */
  statusShown?(): void;
  /** Its figures for `hf.status`. */
  status?(): Promise<Partial<Status>>;
  /** How many of users' writes it holds. While there are any, an uninstall has to be told what becomes of them. */
  undelivered?(): Promise<number>;
  /** Remove everything stored. */
  erase?(): Promise<unknown>;
}

/** Calls a hook of every part, side by side. */
export type EveryPart = <T>(call: (part: Part) => T) => Promise<Awaited<T>[]>;
