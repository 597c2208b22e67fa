import { digest } from '../../../src/core/bytes.js';
import { engine } from '../../kernel/engine.js';

const SAMPLE_BYTES = 65_536;

/**
 * A request's body as a Blob, which the browser keeps on disk if it is large. `undefined` if it is over `maxBytes`.
 * A worker is not told a body's length, so the only way to learn it is to take the body in.
 */
export async function readFile(request: Request, maxBytes: number): Promise<Blob | undefined> {
  if (Number(request.headers.get('Upload-Length')) > maxBytes) return undefined;
  // Firefox has no stream of the body, and WebKit's is one chunk that holds all of it in memory.
  const stream = engine() === 'chromium' && request.body;
  if (!stream) return request.blob().then((file) => (file.size > maxBytes ? undefined : file));

  let bytes = 0;
  const counting = new TransformStream<Uint8Array, Uint8Array>({
    transform(chunk, output) {
      bytes += chunk.length;
      if (bytes > maxBytes) output.terminate();
      else output.enqueue(chunk);
    },
  });
  const file = await new Response(stream.pipeThrough(counting)).blob();
  return bytes > maxBytes ? undefined : file;
}

/** Tells apart the files that one tab has under way. A digest of the whole would take the whole into memory. */
export async function sampleOf(file: Blob): Promise<string> {
  const starts = [0, 0.25, 0.5, 0.75, 1].map((share) =>
    Math.floor(share * Math.max(0, file.size - SAMPLE_BYTES)),
  );
  const samples = starts.map((start) => file.slice(start, start + SAMPLE_BYTES));
  return digest(await new Blob([`${file.size}`, ...samples]).arrayBuffer());
}
