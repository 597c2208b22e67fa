import type { AnyClient } from '../call/create-client.js';
import { abortError } from '../call/interrupt.js';
import { openStream, parseMessage, type StreamOptions, tooLong } from './open-stream.js';

/**
 * Reads newline-delimited JSON as it arrives. Leaving the loop closes the connection.
 *
 * @example
 * for await (const reading of ndjson(api, '/readings', { schema: Reading })) plot(reading);
 */
export async function* ndjson<Data = unknown>(
  client: AnyClient,
  path: string,
  options: StreamOptions<Data> = {},
): AsyncGenerator<Data, void> {
  const { schema, signal, maxMessageChars = 1e7 } = options;
  const { about, text } = await openStream(client, path, 'application/x-ndjson, */*;q=0.5', options);
  let partial = '';
  for await (const chunk of text) {
    // Only the new text is searched, so that a long line costs no more than its length.
    const lines = chunk.split('\n');
    lines[0] = partial + lines[0];
    partial = lines.pop() as string;
    for (const line of lines) {
      if (signal?.aborted) throw abortError(signal, about);
      if (line.length > maxMessageChars) throw tooLong(about);
      if (line.trim()) yield parseMessage(line, schema, about);
    }
    if (partial.length > maxMessageChars) throw tooLong(about);
  }
  if (partial.trim()) yield parseMessage(partial, schema, about);
}
