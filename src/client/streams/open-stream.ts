import type { StandardSchemaV1 } from '@standard-schema/spec';
import type { CallSettings } from '../call/call-types.js';
import { ClientError, type SentRequest } from '../call/client-error.js';
import { type AnyClient, untyped } from '../call/create-client.js';
import { abortError, rethrowAsNetworkError } from '../call/interrupt.js';
import { noteSent } from '../call/note-sent.js';
import type { AnyOptions } from '../call/options.js';
import { validate } from '../call/validate.js';

/** `timeoutMs` is for the start of the response; `schema` is for each message. */
export interface StreamOptions<Data>
  extends CallSettings<Data>,
    Pick<AnyOptions, 'params' | 'query' | 'headers' | 'body'> {
  /** Default: POST if there is a body, else GET. */
  method?: 'get' | 'post';
  /** A longer message ends the stream with a `parse` error. Default: 10 million. */
  maxMessageChars?: number;
}

export interface TextStream {
  about: SentRequest & { response: Response };
  /** Leaving the loop early closes the connection. */
  text: AsyncGenerator<string, void>;
}

export function methodOf({ method, body }: StreamOptions<unknown>): 'get' | 'post' {
  return method ?? (body === undefined ? 'get' : 'post');
}

async function* textOf(
  body: ReadableStream<Uint8Array> | undefined,
  sent: SentRequest,
  signal: AbortSignal,
  done: () => void,
): AsyncGenerator<string, void> {
  if (!body) return done();
  // Safari cannot iterate a stream.
  const reader = body.getReader();
  const decoder = new TextDecoder();
  const close = (): unknown => reader.cancel().catch(() => {});
  // Not left to `fetch`: Node may have collected the Request that follows the signal.
  signal.addEventListener('abort', close);
  try {
    signal.throwIfAborted();
    for (;;) {
      const part = await reader.read();
      signal.throwIfAborted();
      yield decoder.decode(part.value, { stream: !part.done });
      if (part.done) return;
    }
  } catch (error) {
    if (signal.aborted) throw abortError(signal, sent);
    rethrowAsNetworkError(sent)(error);
  } finally {
    close();
    done();
  }
}

/** Makes the call. One signal may outlive many streams, so each lets go of it when it ends. */
export async function openStream(
  client: AnyClient,
  path: string,
  accept: string,
  options: StreamOptions<unknown>,
): Promise<TextStream> {
  const { method: _method, schema: _schema, maxMessageChars: _max, ...given } = options;
  const own = new AbortController();
  const follow = (): void => own.abort(given.signal?.reason);
  const detach = (): void => given.signal?.removeEventListener('abort', follow);
  if (given.signal?.aborted) follow();
  given.signal?.addEventListener('abort', follow);

  const { options: call, sent } = noteSent({
    ...given,
    headers: { accept, ...given.headers },
    as: 'stream',
    signal: own.signal,
  });
  try {
    const { queued, data, response } = await untyped(client)[methodOf(options)](path, call);
    const about = { ...sent, response };
    if (queued) throw new ClientError('undelivered', 'was queued', 'Keep streams off outbox routes.', about);
    const type = response.headers.get('content-type')?.toLowerCase() ?? '';
    // NDJSON goes by many types. In place of events, any other body would pass for a stream that has ended.
    const isPage = type.includes('html');
    if (
      isPage ||
      (accept === 'text/event-stream' && response.status !== 204 && type && !type.startsWith(accept))
    ) {
      own.abort();
      throw new ClientError(
        'parse',
        isPage ? 'got an HTML page' : 'got no event stream',
        'Check the URL.',
        about,
      );
    }
    return { about, text: textOf(data as ReadableStream | undefined, sent, own.signal, detach) };
  } catch (error) {
    detach();
    throw error;
  }
}

export function tooLong(about: TextStream['about']): ClientError {
  return new ClientError('parse', 'got a message that is too long', 'Raise maxMessageChars.', about);
}

/** One message as JSON, through its schema if there is one. */
export function parseMessage<Data>(
  message: string,
  schema: StandardSchemaV1<unknown, Data> | undefined,
  about: SentRequest,
): Data | Promise<Data> {
  let value: Data;
  try {
    value = JSON.parse(message);
  } catch (cause) {
    throw new ClientError('parse', 'got a message that is not JSON', 'See error.body.', {
      ...about,
      body: message,
      cause,
    });
  }
  return schema ? validate(schema, value, 'got a message', about) : value;
}
