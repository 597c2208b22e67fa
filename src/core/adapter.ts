import type { AdapterRequest } from './adapter-request.js';
import type { RecordProtocol } from './records.js';
import type { RouterProtocol } from './router-protocol.js';

export type { AdapterRequest };

/** The server's answer, after any redirects. */
export interface AdapterAnswer {
  status: number;
  headers: Headers;
  url: string;
  redirected: boolean;
  /** The body as UTF-8, or `undefined` if it was cut off or is too large. */
  readonly text: string | undefined;
}

/**
 * What an answer means. Only an `applied` write is deleted. One that is `refused` or `in-doubt` fails, and is kept
 * with the answer. After `signed-out` it pauses until its user has signed in again. After `later` it is tried again,
 * as after a 503.
 */
export type Verdict = 'applied' | 'refused' | 'in-doubt' | 'signed-out' | 'later';

/** What the answer to a read depends on, where that is not just its URL and the headers in its `Vary`. */
export interface AdapterRead {
  /** Reads of one URL share a copy only if their keys are equal. A POST is a read if it has one. */
  key?: string;
  /** Query parameters that do not change the answer. A name may end in `*`. */
  ignoreParams?: string[];
  /** Request headers that do not change the answer, though the server names them in `Vary`. In lower case. */
  ignoreHeaders?: string[];
  /** Makes its answer of the page that the tag's shell keeps for the URL, when there is no network and no copy. */
  fromPage?(page: Response): Response;
  /** Set if the request holds several reads. It is sent as it is, and each read is stored and found by itself. */
  batch?: AdapterBatch;
  /** Set for a POST that may be a write. It is taken for a read only if a copy is stored under its key. */
  unsure?: boolean;
}

export interface AdapterBatch {
  /** The URL and the key that each read would have if it were sent alone. */
  reads: { url: string; key?: string }[];
  /**
   * Gives each read's own answer, or `undefined` for one that must not be stored. If it gives no list at all, the
   * answer is stored whole. `text` ends early if the page stopped reading.
   */
  split(text: string): (string | undefined)[] | undefined;
  /** Makes the batch's answer from stored ones. A read that has none is `undefined`, and should get an error. */
  join(texts: (string | undefined)[]): string;
}

/** A write without the calls that have been applied. */
export interface Remainder {
  url: string;
  body: string;
}

/** Whom a token names. */
export interface TokenUser {
  id: string;
  /** Of two tokens of one user, the one with the larger number is used for replays. Default: the one seen last. */
  issuedAt?: number;
}

export interface QueuedWrite {
  id: string;
  /** A page that tells a person that the write is saved on this device. It opens offline. */
  pageUrl: string;
}

/**
 * Knows one protocol. All its functions are pure, and `undefined` from one of them means the usual rule.
 *
 * @example
 * const rpc: Adapter = {
 *   name: 'rpc',
 *   claims: ({ url }) => url.endsWith('/rpc'),
 *   judge: (_request, { text }) => (text?.includes('"error":') ? 'refused' : undefined),
 * };
 * createWorker({ routes: [{ match: '/rpc', outbox: true }], use: [{ adapter: rpc }] }).listen();
 */
export interface Adapter {
  name: string;
  /** Whether a request is in its protocol. The first adapter that claims a request is the only one asked about it. */
  claims(request: AdapterRequest): boolean;
  /** The user that an `Authorization` header names. It is asked of every request that has one, claimed or not. */
  userOf?(authorization: string): TokenUser | undefined;
  /** Set if `claims` has to guess. It is then asked after all the adapters that need not, the built-in ones too. */
  guesses?: boolean;
  /** Asked of a GET, a HEAD, and a script's POST of JSON or plain text up to 1 MB. */
  read?(request: AdapterRequest): AdapterRead | undefined;
  /**
   * `false` if the answer to a read must neither be stored nor remove a stored copy. It has no `text` if HTTP or the
   * route already forbids storing it.
   */
  replaces?(request: AdapterRequest, answer: AdapterAnswer): boolean | undefined;
  /** `false` for a write that must be sent now or not at all, such as a login. */
  queues?(request: AdapterRequest): boolean | undefined;
  /** What the caller gets in place of the server's answer. `Holdfast-Queued` is added, except for a navigation. */
  receipt?(request: AdapterRequest, write: QueuedWrite): Response | undefined;
  judge?(request: AdapterRequest, answer: AdapterAnswer): Verdict | undefined;
  /** For a protocol of records in collections: temporary ids, and how writes change reads. */
  records?: RecordProtocol;
  /** For a batch that was applied in part: what is kept in its place, so that no retry repeats the rest. */
  remainder?(request: AdapterRequest, answer: AdapterAnswer): Remainder | undefined;
  /** For the adapters that come with Holdfast; not a public contract. */
  router?: RouterProtocol;
}
