import { createParser, type EventSourceMessage } from 'eventsource-parser';
import { backoffMs } from '../../core/backoff.js';
import { ClientError } from '../call/client-error.js';
import type { AnyClient } from '../call/create-client.js';
import { abortError } from '../call/interrupt.js';
import { pause } from '../call/pause.js';
import { endingBlocks } from './end-blocks.js';
import { methodOf, openStream, parseMessage, type StreamOptions, tooLong } from './open-stream.js';

export interface ServerEvent<Data> {
  /** `message`, unless the server named it. */
  event: string;
  /** The text, or with a `schema`, its JSON as the schema gives it. */
  data: Data;
  /** The last id that the server has sent. */
  id: string;
}

export interface SseOptions<Data> extends StreamOptions<Data> {
  /** Only events of these names are checked and given. Default: all. */
  events?: string[];
  /** Whether to resume after the stream ends or breaks, until a 204. Default: for a GET. */
  reconnect?: boolean;
  /** Hears of each failure that is followed by another try. */
  onRetry?(error: ClientError): void;
}

function isTransient(error: unknown): error is ClientError {
  if (!(error instanceof ClientError)) return false;
  return error.code === 'http'
    ? (error.status ?? 0) >= 500
    : ['network', 'timeout', 'rate-limited', 'circuit-open'].includes(error.code);
}

/**
 * Reads server-sent events, with the client's headers and middleware. Leaving the loop closes the connection.
 *
 * @example
 * for await (const { data } of sse(api, '/alerts', { schema: Alert, signal })) show(data);
 */
export async function* sse<Data = string>(
  client: AnyClient,
  path: string,
  { events, reconnect, onRetry, ...options }: SseOptions<Data> = {},
): AsyncGenerator<ServerEvent<Data>, void> {
  const { schema, signal, maxMessageChars = 1e7 } = options;
  const resumes = reconnect ?? methodOf(options) === 'get';
  let id = '';
  let baseMs = 1000;
  let attempt = 0;

  async function* connection(): AsyncGenerator<ServerEvent<Data>, number> {
    // A header holds bytes, and this one is UTF-8 (HTML, §9.2.4).
    const lastId = id ? String.fromCharCode(...new TextEncoder().encode(id)) : undefined;
    const headers = { ...options.headers, ...(lastId && { 'last-event-id': lastId }) };
    const { about, text } = await openStream(client, path, 'text/event-stream', {
      cache: 'no-store',
      ...options,
      headers,
    });
    const messages: EventSourceMessage[] = [];
    let overflowed = false;
    const parser = createParser({
      maxBufferSize: maxMessageChars,
      onEvent: (message) => messages.push(message),
      onError: ({ type }) => (overflowed ||= type === 'max-buffer-size-exceeded'),
      onRetry: (ms) => (baseMs = Math.max(ms, 10)),
    });
    const endBlocks = endingBlocks();
    for await (const chunk of text) {
      parser.feed(endBlocks(chunk));
      for (const { event = 'message', data: ended, id: given = id } of messages.splice(0)) {
        if (signal?.aborted) throw abortError(signal, about);
        id = given;
        if (!ended) continue;
        attempt = 0;
        if (events?.includes(event) === false) continue;
        const data = ended.slice(0, -1);
        yield { event, id, data: schema ? await parseMessage(data, schema, about) : (data as Data) };
      }
      if (overflowed) throw tooLong(about);
    }
    return about.response.status;
  }

  for (;;) {
    let askedMs = 0;
    try {
      if ((yield* connection()) === 204 || !resumes) return;
    } catch (error) {
      if (!resumes || signal?.aborted || !isTransient(error)) throw error;
      askedMs = error.retryAfterMs ?? 0;
      onRetry?.(error);
    }
    // The jitter takes off up to half, and the server's `retry` is the least that it asked for.
    const maxMs = Math.max(2 * baseMs, 30_000);
    await pause(
      askedMs + backoffMs({ attempt: ++attempt, baseMs: 2 * baseMs, maxMs, random: Math.random }),
      signal,
    );
  }
}
