import type { RouteCache } from '../options.js';
import { cookiesToKeep } from '../rules/cookies.js';
import { isCutShort } from '../rules/cut-short.js';
import { bytesOf, entryOf, type Head, sameBytes } from '../rules/entry.js';
import { directivesOf } from '../rules/http/directives.js';
import { freshenedHeaders } from '../rules/http/stored-headers.js';
import { isSameOrigin, keyPrefix, variantKey } from '../rules/key.js';
import { ageOf, unusableAt } from '../rules/reuse.js';
import { isPageInstead, whyNotStorable } from '../rules/storable.js';
import { routeCacheOf } from '../targets.js';
import { filedUrl, mayReplace, selectingHeaders } from './adapted.js';
import { answerFrom, withCacheStatus } from './answer.js';
import { announceUpdate, doubt, drop, handleUnstorable, keep } from './keep-or-drop.js';
import type { Read } from './read.js';
import { recordBody } from './record-body.js';

/** The rules for the URL at which a response ended. Where no route caches that, those of the read. */
function rulesAtEnd({ store, rules }: Read, { redirected, url }: Response): RouteCache {
  return (redirected && routeCacheOf(url, store.runtime)) || rules;
}

/** Stores a response's body as it passes. Returns the body for the page. */
async function record(
  read: Read,
  response: Response,
  key: string,
  head: Head,
  maxBytes: number,
): Promise<Response['body']> {
  const { context, rules, entry, hooks, sameOrigin } = read;
  const { request, waitUntil } = context;
  const { headers, redirected } = response;
  const finalRules = rulesAtEnd(read, response);
  const { shared } = finalRules;
  const url = redirected ? filedUrl(response.url, finalRules, context) : head.url;
  const finalKey = redirected
    ? await variantKey(await keyPrefix(url, request, { ...read, shared }), head.vary, request.headers)
    : key;

  function onWholeBody(body: ArrayBuffer | undefined): void {
    if (body && isCutShort(body, headers, sameOrigin)) return;
    if (!body || hooks.some((hook) => hook?.accepts?.(request, body) === false)) {
      // A copy that is served before the network is asked would hide a refused answer for ever.
      if (!body || read.served) drop(read);
      return;
    }
    if (!mayReplace(context, response, body)) {
      doubt(read);
      return;
    }
    if ('no-store' in directivesOf(headers) && context.storesNoStore?.(context, headers, body) === false)
      return;
    // A redirect is kept as two entries, itself and its target, so that a replay ends at the right URL.
    keep(
      read,
      entryOf(finalKey, redirected ? { ...head, url, askedUrl: undefined } : head, body, finalRules),
    );
    if (finalKey !== key) {
      const both = { ...rules, shared: rules.shared && shared, tags: [...rules.tags, ...finalRules.tags] };
      keep(read, { ...entryOf(key, head, new ArrayBuffer(0), both), location: response.url });
    }
    if (entry && read.served) {
      waitUntil(
        bytesOf(entry).then(
          (old) => (head.status === entry.status && sameBytes(old, body)) || announceUpdate(read),
        ),
      );
    }
  }

  const source = (redirected ? response.clone() : response).body;
  if (!source) {
    onWholeBody(new ArrayBuffer(0));
    return null;
  }
  const { stream, done } = recordBody(source, maxBytes, onWholeBody);
  read.recorded = done;
  // A redirected response cannot be rebuilt, so the page reads that and nobody reads the clone.
  waitUntil(redirected ? done.then(() => stream.cancel()).catch(() => {}) : done);
  return stream;
}

/** Brings the store up to date with the network's answer, and returns that answer as the page should get it. */
export async function storeResponse(read: Read, response: Response, sentAt: number): Promise<Response> {
  const { store, context, rules, entry, url, prefix } = read;
  const { now, config } = store.runtime;
  const { request } = context;
  const forwarded = `fwd=${read.why}; fwd-status=${response.status}`;

  const validated = response.status === 304 && !entry?.location ? entry : undefined;
  const { status, statusText } = validated ?? response;
  const headers = validated ? freshenedHeaders(validated.headers, response.headers) : response.headers;
  const vary = selectingHeaders(headers, read);
  const askedUrl = read.askedUrl === url ? undefined : read.askedUrl;
  const sentCookies = await read.sentCookies;
  const cookies = sentCookies && (await cookiesToKeep(sentCookies, vary, headers));
  const head = { url, askedUrl, cookies, vary, status, statusText, headers, sentAt, receivedAt: now() };
  const key = await variantKey(prefix, vary, request.headers);

  const maxBytes = Math.min(config.cache.maxEntryBytes, config.cache.maxBytes);
  // A redirect is how a server sends someone whose session has ended to its login page.
  const finalRules = rulesAtEnd(read, response);
  const ignoreNoStore = finalRules.ignoreNoStore || (!!context.storesNoStore && !response.redirected);
  const usable = entry && now() <= unusableAt(entry, rules) ? entry : undefined;
  let refusal = isPageInstead(request, head, usable)
    ? 'html'
    : whyNotStorable(request, head, { ...finalRules, ignoreNoStore }, context.user, entry);
  if (Number(headers.get('content-length')) > maxBytes) refusal ??= 'too-large';
  // Only a GET can be replayed through a redirect, and another origin is another route's business.
  if (response.redirected && (request.method !== 'GET' || !isSameOrigin(response.url, url)))
    refusal ??= 'redirect';
  context.trace('cache', refusal ? `not stored: ${refusal}` : validated ? 'revalidated' : 'storing');

  if (refusal === 'html') doubt(read);
  else if (refusal) await handleUnstorable(read, response, status);
  if (validated) {
    const freshened = entryOf(key, head, await bytesOf(validated), rules);
    if (!refusal) keep(read, freshened);
    return answerFrom(freshened, request, forwarded, ageOf(freshened, now()));
  }
  if (refusal) return withCacheStatus(response, `${forwarded}; detail=${refusal}`);
  return withCacheStatus(response, `${forwarded}; stored`, await record(read, response, key, head, maxBytes));
}
