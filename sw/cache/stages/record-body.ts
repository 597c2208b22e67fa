import { join } from '../../../src/core/bytes.js';

/** A body that takes longer is more likely a feed than a file, and would keep the worker from updating. */
const MAX_RECORDING_MS = 60_000;

export interface Recording {
  /** For the page. It gets each chunk as it comes, and its cancel reaches the network. */
  stream: ReadableStream<Uint8Array<ArrayBuffer>>;
  /** Settles once `onWholeBody` has been called, or never will be. */
  done: Promise<void>;
}

/**
 * Passes a body on while keeping a copy. `onWholeBody` gets the copy just before the page sees the end, so the page's
 * next read finds it, or undefined once the body proves too large. A body that fails, is cancelled or is too slow gives no call.
 * While recording, this reads ahead of the page, which need not read at all. After that the page sets the pace.
 */
export function recordBody(
  source: Recording['stream'],
  maxBytes: number,
  onWholeBody: (body: ArrayBuffer | undefined) => void,
  onCancel?: (bodySoFar: ArrayBuffer) => void,
): Recording {
  const reader = source.getReader();
  let chunks: Uint8Array[] | undefined = [];
  let size = 0;
  let stop: () => void;
  const done = new Promise<void>((resolve) => {
    const timer = setTimeout(() => stop(), MAX_RECORDING_MS);
    stop = () => {
      chunks = undefined;
      clearTimeout(timer);
      resolve();
    };
  });

  const stream: Recording['stream'] = new ReadableStream({
    async pull(controller) {
      try {
        do {
          const { value } = await reader.read();
          if (!value) {
            if (chunks) onWholeBody(join(chunks, size));
            return controller.close();
          }
          size += value.length;
          chunks?.push(value);
          controller.enqueue(value);
        } while (chunks && size <= maxBytes);
        if (chunks) onWholeBody(undefined);
      } finally {
        stop();
      }
    },
    cancel(reason) {
      if (chunks) onCancel?.(join(chunks, size));
      stop();
      return reader.cancel(reason);
    },
  });
  return { stream, done };
}
