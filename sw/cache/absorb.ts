import { type Entry, entryOf, sameBytes } from '../../src/core/cache/entry.js';
import { entryUrl, keyPrefix, variantKey } from '../../src/core/cache/key.js';
import { ageOf } from '../../src/core/cache/reuse.js';
import { isAboutRequest, whyNotStorable } from '../../src/core/cache/storable.js';
import { freshenedHeaders } from '../../src/core/http/stored-headers.js';
import { varyOf } from '../../src/core/http/vary.js';
import { answerFrom, mark } from './answer.js';
import type { Read } from './read.js';
import { recordBody } from './record-body.js';
import type { Store } from './store.js';

/** One lookup reads all variants of a URL, and a server may vary on a header that never repeats. */
const MAX_VARIANTS = 16;

const bytesOf = ({ body }: Entry): Promise<ArrayBuffer> => new Response(body).arrayBuffer();

/** Brings the store up to date with the network's answer, and returns that answer as the page should get it. */
export async function absorb(
  store: Store,
  read: Read,
  response: Response,
  sentAt: number,
): Promise<Response> {
  const { bus, now, config } = store.runtime;
  const { context, rules, entry, url, prefix } = read;
  const { request, waitUntil } = context;
  const forwarded = `fwd=${read.why}; fwd-status=${response.status}`;

  const validated = response.status === 304 ? entry : undefined;
  const { status, statusText } = validated ?? response;
  const headers = validated ? freshenedHeaders(validated.headers, response.headers) : response.headers;
  const head = { url, status, statusText, headers, sentAt, receivedAt: now() };
  const vary = varyOf(headers);
  const key = await variantKey(prefix, vary, request.headers);

  function keep(next: Entry): void {
    if (!read.overtaken(next)) waitUntil(store.put(next, next.key !== entry?.key));
  }

  function announce(): void {
    if (read.served) bus.emit('cache-update', { url: request.url });
  }

  /** The server has moved on from the stored copy, and nothing takes its place. */
  function drop(): void {
    if (!entry) return;
    waitUntil(store.discard([entry]));
    announce();
  }

  const maxBytes = Math.min(config.cache.maxEntryBytes, config.cache.maxBytes);
  const length = Number(headers.get('content-length'));
  const refusal =
    whyNotStorable(request, head, rules, context.user, entry) ??
    (length > maxBytes
      ? 'too-large'
      : response.redirected && !store.isOwn(response.url)
        ? 'redirect'
        : undefined);
  context.trace('cache', refusal ? `not stored: ${refusal}` : validated ? 'revalidated' : 'storing');

  if (validated) {
    const freshened = entryOf(key, head, await bytesOf(validated), rules);
    if (refusal || key !== validated.key) waitUntil(store.discard([validated]));
    if (!refusal) keep(freshened);
    return answerFrom(freshened, request, forwarded, ageOf(freshened, now()));
  }

  if (refusal) {
    if (status === 401 && rules.clearOn401) await store.forgetUser();
    // A copy that is served before the network is asked would hide a 401 for ever.
    const outdates = status === 401 ? read.served : status < 500 && !isAboutRequest(status);
    if (outdates && request.method !== 'HEAD' && !(status === 0 && entry?.location)) drop();
    return mark(response, `${forwarded}; detail=${refusal}`);
  }

  // A redirect is kept as two entries, itself and its target, so that a replay ends at the right URL.
  const target = response.redirected && entryUrl(response.url, rules.ignoreParams);
  const targetKey =
    target && (await variantKey(await keyPrefix(target, request, read), vary, request.headers));

  function whole(body: ArrayBuffer | undefined): void {
    // Some browsers end a body that was cut short without an error. Elsewhere, the encoding may be hidden.
    const cutOff = body && read.sameOrigin && !headers.has('content-encoding') && body.byteLength < length;
    if (cutOff) return;
    if (!body || read.hooks.some((hook) => hook?.accepts?.(request, body) === false)) {
      if (!body) drop();
      return;
    }
    if (key !== entry?.key) waitUntil(store.discard(entry ? [entry] : read.variants.slice(MAX_VARIANTS - 1)));
    if (target && targetKey && targetKey !== key) {
      keep(entryOf(targetKey, { ...head, url: target }, body, rules));
      keep({ ...entryOf(key, head, new ArrayBuffer(0), rules), location: response.url });
    } else keep(entryOf(key, head, body, rules));
    if (entry && read.served) {
      waitUntil(
        bytesOf(entry).then((old) => (status === entry.status && sameBytes(old, body)) || announce()),
      );
    }
  }

  if (response.redirected || !response.body) {
    // This one cannot be rebuilt, so a clone is recorded.
    const { stream, done } = recordBody(response.clone().body ?? new Blob().stream(), maxBytes, whole);
    waitUntil(done.then(() => stream.cancel().catch(() => {})));
    if (!response.body) await done;
    return mark(response, `${forwarded}; stored`);
  }
  const { stream, done } = recordBody(response.body, maxBytes, whole);
  read.recorded = done;
  waitUntil(done);
  return mark(response, `${forwarded}; stored`, stream);
}
