export type WriteState = 'pending' | 'sending' | 'paused' | 'failed';

/** Why a write waits, is paused or has failed. docs/reference/outbox.md explains each. */
export type WriteReason =
  | 'offline'
  | 'network'
  | 'refused'
  | 'status'
  | 'unauthorized'
  | 'no-owner'
  | 'redirect'
  | 'opaque'
  | 'rejected'
  | 'unconfirmed'
  | 'expired'
  | 'dependency'
  | 'unreadable'
  | 'superseded'
  | 'not-resumable';

export type WriteEvent =
  `write-${'queued' | 'waiting' | 'progress' | 'paused' | 'failed' | 'delivered' | 'discarded'}`;

/** An undelivered write as the app sees it. Headers and body are left out: they may hold secrets. */
export interface WriteInfo {
  id: string;
  method: string;
  url: string;
  /** The name of the route that took it. */
  route: string;
  /** The URL of the page on which it was made, as far as its referrer tells. */
  page?: string;
  state: WriteState;
  reason?: WriteReason;
  /** The status of the server's last answer. */
  status?: number;
  /** How often it has been sent, offline tries included. */
  attempts: number;
  /** The attempts that count towards `maxFailures`. */
  failures: number;
  bytes: number;
  /** Only of a resumable upload: how many of its `bytes` the server has. */
  sentBytes?: number;
  /** Only of a resumable upload whose request names its file. */
  fileName?: string;
  createdAt: number;
  /** When the next attempt is due, in epoch milliseconds. */
  retryAt?: number;
  /** The id of an older write that must be delivered or discarded first. */
  heldBy?: string;
}

/** What `retry` may change. Anything but `Authorization` gives the write a new Idempotency-Key, unless `headers` names one. */
export interface WriteChanges {
  body?: string | Blob | BufferSource;
  /** Set over the stored headers; `null` removes one. */
  headers?: Record<string, string | null>;
}

/** A write with its content, ready for `JSON.stringify`. `Authorization` is left out. */
export interface ExportedWrite extends WriteInfo {
  headers: Record<string, string>;
  /** Missing if the write has none, is a resumable upload, or cannot be read. */
  body?: string;
  encoding?: 'utf-8' | 'base64';
}

/** The versions of a record that a failed edit met, as a GET gives them. One that is not known, or not text, is missing. */
export interface WriteConflict {
  /** What the edit was made on. */
  base: string | undefined;
  /** What `keepMine` would leave. */
  mine: string | undefined;
  /** What the server had when it refused the edit, and its ETag. */
  theirs: string | undefined;
  etag: string | undefined;
}

/**
 * The signed-in user's writes.
 *
 * @example
 * for (const write of await hf.outbox.list()) {
 *   if (write.state === 'failed') await hf.outbox.retry(write.id);
 * }
 */
export interface OutboxApi {
  /** The undelivered writes, oldest first. */
  list(): Promise<WriteInfo[]>;
  /** Calls `listener` with the list now, and whenever it changes. Returns the function that stops it. */
  watch(listener: (writes: WriteInfo[]) => void): () => void;
  /** Sends now, skipping backoff but not Retry-After. Resolves when no more can be sent, or after 20 s. */
  flush(): Promise<void>;
  retry(id: string, changes?: WriteChanges): Promise<void>;
  /** Deletes a write. One that has been attempted may have reached the server all the same. */
  discard(id: string): Promise<void>;
  /** What an undelivered write will send, with its Content-Type. */
  body(id: string): Promise<Response | undefined>;
  /** The versions to choose from, if the write has failed because someone else changed its record. */
  conflict(id: string): Promise<WriteConflict | undefined>;
  /** Sends such a write again, over their version. The fields that only they changed stay. To keep theirs, discard it. */
  keepMine(id: string): Promise<void>;
  /** The server's answer to a write that was delivered or has failed. */
  result(id: string): Promise<Response | undefined>;
  export(): Promise<ExportedWrite[]>;
}

export interface Wakeup {
  /** When the page should call again; missing if nothing waits for a time. */
  inMs?: number;
  persist: boolean;
}

/** What the worker answers: the public calls, and the one that only src/page/outbox.ts makes. */
export interface OutboxControl extends Omit<OutboxApi, 'watch'> {
  wake(trigger: 'timer' | 'signal'): Promise<Wakeup>;
}

export type UnstoredReason = 'outbox-full' | 'too-large' | 'unreadable' | 'storage';

export interface OutboxEvents extends Record<WriteEvent, WriteInfo> {
  /** A write could be neither stored nor sent. */
  'write-refused': { method: string; url: string; reason: UnstoredReason };
}
