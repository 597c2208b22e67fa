import { join } from '../../../../src/core/bytes.js';
import { within } from '../../../../src/link/deadline.js';
import { NotSaved } from './failure.js';

/** No more of a body than this is in memory at a time. */
export const PIECE_BYTES = 4e6;
/** A connection that breaks before it has brought this much would never get a large body across. */
const WORTH_RESUMING_BYTES = 10_000;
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
  /** The body has broken off. Gives the answer that has the rest of it, if there is one. */
  resume(offset: number): Promise<Response | undefined>;
}

export interface Downloaded {
  /** The last piece, which is still to be stored. If its `index` is 0, it is the whole body. */
  last: ArrayBuffer;
  index: number;
  size: number;
}

/** Reads a body to its end, and hands all but the last piece to `sink`. */
export async function download({ body }: Response, sink: Sink): Promise<Downloaded> {
  let reader = body?.getReader();
  let chunks: Uint8Array[] = [];
  let unstored = 0;
  let index = 0;
  let size = 0;
  let resumedAt = 0;

  async function nextChunk(): Promise<Uint8Array | undefined> {
    try {
      return reader && (await within(SILENCE_MS, reader.read(), silent)).value;
    } catch (error) {
      reader?.cancel().catch(() => {});
      const rest = size - resumedAt >= WORTH_RESUMING_BYTES && (await sink.resume(size));
      if (!rest) throw error;
      resumedAt = size;
      reader = rest.body?.getReader();
      return nextChunk();
    }
  }

  try {
    for (;;) {
      const value = await nextChunk();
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
