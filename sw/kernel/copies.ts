import type { Context } from '../../src/core/stage.js';

/** When the request for a stored answer left, and when that answer came. */
export interface CopyTimes {
  sentAt: number;
  receivedAt: number;
}

/** A stored answer to a GET. */
export interface Copy extends CopyTimes {
  url: string;
  /** As the server sent it. `undefined` if it has gone since, is another variant, or may not be served any more. */
  response(): Promise<Response | undefined>;
}

/** What the cache holds for the sender of one GET, at that URL and at others. */
export interface Copies {
  /** How long the GET's route waits for the network when a copy could stand in. */
  timeoutMs: number;
  /** How old a copy that stands in may be. */
  maxStaleMs: number;
  /** Newest first. It asks no server, and never rejects. `anyKey` adds those that an adapter has filed under a key. */
  find(selects: (url: string) => boolean, options?: { anyKey: boolean }): Promise<Copy[]>;
}

/** Lets a stage in front of the cache learn that its answer is a stored copy. */
export interface CopyContext extends Context {
  /** `isFallback` says that the copy stands in for a server that failed or was too slow. */
  readonly copyServed?: (copy: CopyTimes & { key: string }, isFallback: boolean) => void;
}
