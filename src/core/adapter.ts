import type { AdapterRequest } from './adapter-request.js';
import type { RecordProtocol } from './records.js';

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
 * with the answer. After `signed-out` it pauses until its user has signed in again.
 */
export type Verdict = 'applied' | 'refused' | 'in-doubt' | 'signed-out';

/** What the answer to a read depends on, where that is not just its URL and the headers in its `Vary`. */
export interface AdapterRead {
  /** Reads of one URL share a copy only if their keys are equal. A POST is a read if it has one. */
  key?: string;
  /** Query parameters that do not change the answer. A name may end in `*`. */
  ignoreParams?: string[];
  /** Request headers that do not change the answer, though the server names them in `Vary`. In lower case. */
  ignoreHeaders?: string[];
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
}
