import type { AdapterRequest } from '../../../src/core/adapter.js';
import type { RecordProtocol } from '../../../src/core/records.js';
import type { Copies } from '../../kernel/copies.js';
import type { OutboxState } from '../state.js';
import type { KnownChange, Snapshot } from './known-changes.js';
import { ownerOf } from './protocol.js';

/** Where records can be looked for: the cache's copies, and the protocol that they are in. */
export interface Source {
  request: AdapterRequest;
  protocol: RecordProtocol;
  copies: Copies | undefined;
}

/** A read, with all that is known of its sender's writes. */
export interface RecordRead extends Source {
  /** Oldest first. */
  changesIn(collection: string): KnownChange[];
  /** Whether a write may have reached the server, though it still waits. */
  mayBeApplied(change: KnownChange): boolean;
}

export async function recordRead(
  { flights }: OutboxState,
  source: Source,
  snapshot: Snapshot,
): Promise<RecordRead> {
  const owner = await ownerOf(source.request);
  return {
    ...source,
    changesIn: (collection) => snapshot(owner, collection),
    mayBeApplied: ({ waiting }) =>
      !!waiting && (waiting.doubts !== undefined || waiting.state === 'sending' || flights.has(waiting.seq)),
  };
}
