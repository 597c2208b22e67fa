/** A write as an adapter sees it. */
export interface AdapterRequest {
  method: string;
  url: string;
  headers: Headers;
  body: ArrayBuffer | undefined;
  /** Whether the browser sent it in order to show the answer, as it does a form. */
  navigation: boolean;
  /** The URL of the page on which it was made, as far as its referrer tells. */
  page: string | undefined;
  /** Whose it is, if the app names its users. */
  user: string | undefined;
}

/** The server's answer to a write that no page waits for, after any redirects. */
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
  /** `false` for a write that must be sent now or not at all, such as a login. */
  queues?(request: AdapterRequest): boolean | undefined;
  /** What the caller gets in place of the server's answer. `Holdfast-Queued` is added, except for a navigation. */
  receipt?(request: AdapterRequest, write: QueuedWrite): Response | undefined;
  judge?(request: AdapterRequest, answer: AdapterAnswer): Verdict | undefined;
}
