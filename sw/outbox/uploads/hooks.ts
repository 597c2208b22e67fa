import type { Draft, OutboxTransaction } from '../hooks.js';
import type { Answer, Write } from '../rules/write.js';

/** What the outbox asks about resumable uploads as it stores and removes writes. */
export interface UploadHooks {
  /** Makes any write that is being stored wait for the uploads that it names. */
  naming(tx: OutboxTransaction, draft: Draft): Promise<void>;
  /** Gives its dependants the real `Location`, and keeps that for later writes unless the disk is `full`. */
  delivered(tx: OutboxTransaction, write: Write, answer: Answer, full: boolean): Promise<void>;
  /** Asks the server to delete what it has of a discarded upload. */
  terminate(write: Write): Promise<void>;
  /** The whole file, or `undefined` if a part of it is lost. */
  file(write: Write): Promise<Blob | undefined>;
}
