import { join } from '../../../../src/core/bytes.js';
import { within } from '../../../../src/link/deadline.js';
import { NotSaved } from './failure.js';

/** No more of a body than this is in memory at a time. */
export const PIECE_BYTES = 4e6;
/** A server that sends nothing for this long is given up on. */
export const SILENCE_MS = 60_000;

export function silent(): never {
  throw new NotSaved('network', `The server sent nothing for ${SILENCE_MS / 1000} seconds.`);
}

export interface Sink {
  /** Some bytes have come. */
  count(bytes: number): void;
  /** Stores a piece that is not the last. */
  store(index: number, bytes: ArrayBuffer): Promise<void>;
}

export interface Downloaded {
  /** The last piece, which is still to be stored. If its `index` is 0, it is the whole body. */
  last: ArrayBuffer;
  index: number;
  size: number;
}

/** Reads a body to its end, and hands all but the last piece to `sink`. */
export async function download({ body }: Response, sink: Sink): Promise<Downloaded> {
  const reader = body?.getReader();
  let chunks: Uint8Array[] = [];
  let unstored = 0;
  let index = 0;
  let size = 0;
  try {
    while (reader) {
      const { value } = await within(SILENCE_MS, reader.read(), silent);
      if (!value) break;
      if (unstored >= PIECE_BYTES) {
        await sink.store(index++, join(chunks, unstored));
        chunks = [];
        unstored = 0;
      }
      chunks.push(value);
      unstored += value.length;
      size += value.length;
      sink.count(value.length);
    }
  } catch (error) {
    reader?.cancel().catch(() => {});
    throw error;
  }
  return { last: join(chunks, unstored), index, size };
}
