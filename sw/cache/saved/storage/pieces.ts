import { type Entry, sizeOf } from '../../rules/entry.js';
import { batched } from '../../storage/batched.js';
import { BLOB_FROM_BYTES, isFull } from '../../storage/disk.js';
import type { Step } from '../rules/outcome.js';
import type { Head, Item } from '../rules/set.js';
import { type Transaction, under } from './disk.js';
import { withRoom } from './room.js';
import type { SavedSets } from './sets.js';

export interface NewPiece {
  key: [copy: string, index: number];
  bytes: ArrayBuffer;
  head?: Head;
}

/** Stores pieces for a job, and with them the step that they complete, if any. */
export type WritePieces = (pieces: NewPiece[], step?: Step) => Promise<void>;

export function putPiece(
  tx: Transaction,
  { key, bytes, head }: NewPiece,
  takesBlobs = false,
): Promise<unknown> {
  const asBlob = takesBlobs && bytes.byteLength >= BLOB_FROM_BYTES;
  return tx.objectStore('pieces').put({ bytes: asBlob ? new Blob([bytes]) : bytes, head }, key);
}

/** Writes that come together share a transaction. Once `signal` has aborted, nothing more is written. */
export function createWritePieces(
  { disk, runtime }: SavedSets,
  jobId: string,
  signal: AbortSignal,
): WritePieces {
  let takesBlobs = true;

  const writeAll = batched(async (writes: { pieces: NewPiece[]; step?: Step }[]) => {
    const pieces = writes.flatMap((each) => each.pieces);
    const steps = writes.flatMap(({ step }) => step ?? []);
    const bytes = pieces.reduce((sum, piece) => sum + piece.bytes.byteLength, 0);
    const write = (): Promise<void> =>
      disk.write((tx) => {
        if (signal.aborted) return [];
        const noted = steps.length ? [tx.objectStore('steps').put(steps, [jobId, crypto.randomUUID()])] : [];
        return [...pieces.map((piece) => putPiece(tx, piece, takesBlobs)), ...noted];
      });
    await withRoom(runtime, bytes, () =>
      write().catch((error) => {
        if (!takesBlobs || isFull(error)) throw error;
        // WebKit refuses Blobs in a private window.
        takesBlobs = false;
        return write();
      }),
    );
  });
  return (pieces, step) => writeAll({ pieces, step });
}

/** An item as an entry of the cache. `undefined` if its copy is gone or damaged. A large body is not read. */
export async function readEntry({ disk }: SavedSets, item: Item): Promise<Entry | undefined> {
  const pieces = await disk.use((db) => db.getAll('pieces', under(item.copy)));
  const last = pieces.at(-1);
  if (!last?.head) return undefined;
  const body = pieces.length === 1 ? last.bytes : new Blob(pieces.map(({ bytes }) => bytes));
  if (sizeOf(body) !== item.bytes) return undefined;
  // A stored Blob is a file, which may be gone. The page would find that out too late for the network to help.
  const isLost =
    body instanceof Blob &&
    !(await body
      .slice(-1)
      .arrayBuffer()
      .catch(() => undefined));
  return isLost ? undefined : { ...item, ...last.head, body, isSaved: true };
}
