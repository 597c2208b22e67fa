import type { AdapterBatch } from '../../../src/core/adapter.js';
import { isHtml } from '../../../src/core/html/answer-page.js';
import type { Context, Next } from '../../../src/core/stage.js';
import { rewrite } from '../../../src/stages/rewrite.js';
import { reporting } from '../../kernel/adapters.js';
import type { CacheRuntime } from '../options.js';
import { failureOf } from '../rules/reuse.js';
import { withCacheStatus } from './answer.js';
import { recordBody } from './record-body.js';

/** These describe the bytes of one answer, and are untrue of a part of it, or of several that are joined. */
const HEADERS_OF_BYTES = /^(content-(length|encoding|digest)|transfer-encoding|etag|last-modified)$/;

export function withoutHeadersOfBytes(headers: Headers): Headers {
  return new Headers([...headers].filter(([name]) => !HEADERS_OF_BYTES.test(name)));
}

/** A batch's one request to the network, which is made once any of its reads needs it. */
export interface BatchRequest {
  /** Stands for the network behind the read at this index, or behind the batch as a whole. */
  networkFor(read: number | 'whole'): Next;
  /** The page's response, as soon as the server begins one that no copy may stand in for. Otherwise it never settles. */
  answered: Promise<Response>;
  /** Whatever came of the request. If the rules let no read use the network, it is a network error. */
  outcome(): Promise<Response>;
  /** Lets go of an answer that the page will not get, once it has been stored. */
  release(): Promise<void>;
}

interface Sent {
  response: Response;
  /** What to store for each read, and for the whole if it cannot be split. */
  texts: Promise<{ reads?: (string | undefined)[]; whole?: string }>;
}

/** A body that fails is not stored, and leaves the stored copy as it is. */
function bodyOf(text: Promise<string | undefined>): ReadableStream<Uint8Array> {
  return new ReadableStream({
    async start(controller) {
      const known = await text;
      if (known === undefined) throw new TypeError('There is no answer to store for this read.');
      controller.enqueue(new TextEncoder().encode(known));
      controller.close();
    },
  });
}

export function createBatchRequest(
  runtime: CacheRuntime,
  batch: AdapterBatch,
  { request, readKey, waitUntil }: Context,
  next: Next,
): BatchRequest {
  let sending: Promise<Sent> | undefined;
  let firstRead: Request | undefined;
  const ending = new AbortController();
  let onAnswer: (response: Response) => void;
  const answered = new Promise<Response>((resolve) => {
    onAnswer = resolve;
  });

  function endWith({ signal }: Request): void {
    if (signal.aborted) ending.abort(signal.reason);
    signal.addEventListener('abort', () => ending.abort(signal.reason));
  }

  /** The page gets each chunk as it comes. The reads get theirs at the end, or when the page has had enough. */
  function record(response: Response, body: NonNullable<Response['body']>): Sent {
    let texts: Awaited<Sent['texts']> = {};
    function split(bytes: ArrayBuffer | undefined, isWhole: boolean): void {
      if (!bytes) return;
      const text = new TextDecoder().decode(bytes);
      const reads = reporting(runtime, () => batch.split(text));
      // A host's home page, or a portal's, would later be preferred to the reads that do have copies.
      const isStorable = isWhole && response.status === 200 && !isHtml(response);
      texts = { reads, whole: isStorable && !reads ? text : undefined };
    }
    const { stream, done } = recordBody(
      body,
      runtime.config.cache.maxEntryBytes,
      (bytes) => split(bytes, true),
      (bytes) => split(bytes, false),
    );
    waitUntil(done);
    const cacheStatus = `fwd=request; fwd-status=${response.status}; stored`;
    return { response: withCacheStatus(response, cacheStatus, stream), texts: done.then(() => texts) };
  }

  /** `asked` is how the first read wants to be sent. Its key changes with each invalidation, so ours must too. */
  async function send(asked?: Partial<Context>): Promise<Sent> {
    firstRead = asked?.request;
    endWith(request);
    const response = await next({
      request: rewrite(request, { cache: firstRead?.cache, signal: ending.signal }),
      readKey: `${readKey ?? ''} ${asked?.readKey ?? ''}`,
    });
    const { ok, redirected, body } = response;
    const sent =
      ok && body && !redirected ? record(response, body) : { response, texts: Promise.resolve({}) };
    if (!failureOf(response)) onAnswer(sent.response);
    return sent;
  }

  return {
    answered,
    networkFor: (read) => async (asked) => {
      sending ??= send(asked);
      const { response, texts } = await sending;
      // A failure may call for a copy, or remove one. With this `Vary` it is never stored itself.
      if (!response.ok) return new Response(null, { status: response.status, headers: { Vary: '*' } });
      const text = texts.then(({ reads, whole }) => (read === 'whole' ? whole : reads?.[read]));
      const headers = withoutHeadersOfBytes(response.headers);
      headers.delete('cache-status');
      return new Response(bodyOf(text), { headers });
    },
    async outcome() {
      if (!sending) throw new TypeError(`No usable copy of ${request.url} is stored`);
      return (await sending).response;
    },
    async release() {
      // Now that no page waits for it, the cache may give up on it as on any other request that is left behind.
      if (firstRead) endWith(firstRead);
      const sent = await sending;
      await sent?.texts;
      await sent?.response.body?.cancel();
    },
  };
}
