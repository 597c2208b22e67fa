import type { ErrorReport } from '../core/errors.js';
import type { CacheApi, EarlyRead } from './api/cache.js';
import type { LimitsApi } from './api/limits.js';
import type { OutboxControl } from './api/outbox.js';
import type { SavedControl } from './api/saved.js';
import type { StatusControl } from './api/status.js';
import type { Pending, UserApi } from './api/users.js';

/*
 * A call is a message CALL with a new MessagePort, on which the worker exposes an Endpoint through comlink for that
 * one call. A kept port would die unannounced with the worker; a message wakes the worker and holds it.
 * The three messages, Endpoint and Reply are the same in every version, so that two versions can always tell each
 * other that they differ.
 */

/** Raise it when `Control` or `Events` changes in a way that an older page or worker would misread. */
export const PROTOCOL_VERSION = 1;

export const CALL = 'holdfast:call';

/** Ends a URL that the worker is to leave alone. A fragment never reaches the server, so the request is unchanged. */
export const BYPASS = '#holdfast-bypass';

/** Tells a waiting worker to take over. */
export const ACTIVATE = 'holdfast:activate';

/** Tells the active worker to control a page that loaded without it, as after a forced reload. */
export const CLAIM = 'holdfast:claim';

/** Marks a page that the worker made itself. Its value says which. */
export const PAGE_HEADER = 'Holdfast-Page';

/** Sent, with a port, by a page that the worker made itself. The reply is when to send it again, in ms, if at all. */
export const WAKE = 'holdfast:wake';

/** Sent, with a port, by the worker to a page. The reply is the page's address. */
export const ASK_ADDRESS = 'holdfast:address';

export interface Endpoint {
  /** `method` is a path into `Control`, such as `outbox.list`. */
  call(version: number, method: string, args: unknown[]): Promise<Reply>;
}

/** Neither an error's fields nor a Response survive structured cloning, so both cross as plain data. */
export type Reply =
  { value: unknown } | { error: ErrorReport } | { response: ResponseInit; body: ArrayBuffer | Blob | null };

export interface Loaded {
  /** The URL that the page was opened at. */
  page: string;
  /** False for what the page loaded after its first report. */
  first: boolean;
  /** `code` marks a script or a style sheet, without which the page would not work. */
  resources: { url: string; code: boolean }[];
}

/** What a page says of itself as it connects. */
export interface PageFacts {
  /** Who is signed in, with `null` for nobody. */
  named?: string | null;
  /** Back or Forward took its HTML from a cache. */
  mayBeOld?: boolean;
  /** Set if the user is named in its HTML. It `mayBeCached` if the browser saw no bytes come from the network. */
  tag?: { url: string; mayBeCached: boolean };
}

/** What every worker does for pages. */
export interface KernelControl extends StatusControl {
  /** Does nothing, so it fails only if the versions differ. */
  hello(): Promise<void>;
  /** A page has loaded. */
  connect(named?: PageFacts['named'], mayBeOld?: boolean, tag?: PageFacts['tag']): Promise<void>;
  /** Starts the `request` event, which costs nothing until someone listens. */
  watch(): Promise<void>;
  /** Stores what the calling page has loaded, if the worker keeps a shell that way. */
  keep(loaded: Loaded): Promise<void>;
  /** What the route that matches a request does for it, so that the typed client does not do it too.
   * `limits` is false if the worker was composed without that feature. */
  route(
    url: string,
    init: RequestInit,
  ): Promise<
    { retry: boolean; outbox: boolean; breaker: boolean; refresh: boolean; limits?: boolean } | undefined
  >;
  uninstall(options?: { pending?: Pending }): Promise<void>;
  user: UserApi;
}

/** The same, with what its features add. */
export interface Control extends KernelControl, LimitsApi {
  cache: CacheApi & SavedControl;
  keepEarlyReads(reads: EarlyRead[]): Promise<void>;
  outbox: OutboxControl;
}
