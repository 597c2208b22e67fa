import type { StandardSchemaV1 } from '@standard-schema/spec';

/** What went wrong with a call. docs/reference/client.md explains each. */
export type ClientErrorCode =
  | 'http'
  | 'network'
  | 'timeout'
  | 'abort'
  | 'parse'
  | 'validation'
  | 'rate-limited'
  | 'circuit-open'
  | 'undelivered'
  | 'graphql';

/** Problem details (RFC 9457), with whatever members the server added. */
export interface Problem {
  type: string;
  title?: string;
  status?: number;
  detail?: string;
  instance?: string;
  [extension: string]: unknown;
}

/** The call that an error is about. */
export type SentRequest = Pick<ClientError, 'method' | 'url' | 'idempotencyKey'>;

type Details = SentRequest &
  Partial<
    Pick<ClientError, 'cause' | 'response' | 'body' | 'problem' | 'issues' | 'retryAfterMs' | 'refused'>
  >;

/**
 * A call that failed. The message holds the method, the URL, the cause and then the remedy.
 *
 * @example
 * try {
 *   await api.get('/towns/oslo');
 * } catch (error) {
 *   if (error instanceof ClientError && error.status === 404) showNotFound();
 * }
 */
export class ClientError extends Error {
  override readonly name = 'ClientError';
  declare readonly method: string;
  declare readonly url: string;
  /** The key that a write was sent under. Pass it as `idempotencyKey` to repeat that write safely. */
  declare readonly idempotencyKey?: string;
  declare readonly status?: number;
  /** Its body has been read: see `body`. */
  declare readonly response?: Response;
  declare readonly body?: unknown;
  declare readonly problem?: Problem;
  declare readonly issues?: readonly StandardSchemaV1.Issue[];
  declare readonly retryAfterMs?: number;
  /** Holdfast's reason, if it was Holdfast that answered and not the server. */
  declare readonly refused?: string;

  constructor(
    readonly code: ClientErrorCode,
    what: string,
    readonly remedy: string,
    { cause, ...details }: Details,
  ) {
    // Messages end up in logs, and a query may hold a secret.
    super(
      `${details.method} ${details.url.split('?')[0]} ${what}. ${remedy}`,
      cause === undefined ? undefined : { cause },
    );
    Object.assign(this, details, { status: details.response?.status });
  }
}
