import { readBody } from '../../../src/core/bytes.js';
import { isJsonLike } from '../../../src/core/content-type.js';
import { readOf } from '../../../src/core/read-of.js';
import type { Context } from '../../../src/core/stage.js';
import type { CacheRoute } from '../options.js';
import { bytesOf, entryOf } from '../rules/entry.js';
import { directivesOf } from '../rules/http/directives.js';
import { entryUrl, isSameOrigin, keyPrefix } from '../rules/key.js';
import { isSameRecord } from '../rules/same-record.js';
import { lookUp } from '../storage/lookup.js';
import type { CacheStore } from '../storage/store.js';

/** The headers of a copy that describe its bytes or its age. */
const OF_THE_BYTES = /^(etag|last-modified|date|age|content-(length|encoding)|.*digest)$/;

/**
 * Where an edit is answered with the record itself, puts that in place of the outdated copy. It stays outdated,
 * and so only a fallback. This resolves before the body has come, as the page must not wait for it.
 */
export async function keepEdit(
  store: CacheStore,
  { request, user, waitUntil }: Context,
  response: Response,
  sentAt: number,
): Promise<void> {
  const { match, now, scope, config } = store.runtime;
  const isEdit = /^(PUT|PATCH)$/.test(request.method) && response.status === 200 && !response.redirected;
  if (!isEdit || !isJsonLike(response)) return;

  const overtaken = store.log.watch();
  const get = readOf(request);
  const { cache: rules, use = [] } = (match(get) ?? {}) as Partial<CacheRoute>;
  if (!rules) return;
  const url = entryUrl(get.url, rules.ignoreParams);
  const reader = { user, readKey: undefined, shared: rules.shared, sameOrigin: isSameOrigin(url, scope) };
  const { entry } = await lookUp(store, await keyPrefix(url, get, reader), get.headers);
  if (!entry?.outdatedAt || entry.location) return;
  const storesNoStore = rules.ignoreNoStore || 'no-store' in entry.directives;
  if ('no-store' in directivesOf(response.headers) && !storesNoStore) return;

  const replace = async (answer: Response): Promise<void> => {
    const body = await readBody(answer, config.cache.maxEntryBytes);
    if (!body || !isSameRecord(body, await bytesOf(entry)) || overtaken(entry)) return;
    if (use.some(({ cache }) => cache?.accepts?.(get, body) === false)) return;
    const headers = new Headers(entry.headers.filter(([name]) => !OF_THE_BYTES.test(name)));
    const etag = answer.headers.get('etag');
    if (etag) headers.set('etag', etag);
    const head = { ...entry, headers, sentAt, receivedAt: now(), isSaved: undefined };
    await store.put(entryOf(entry.key, head, body, rules));
  };
  // A body that fails leaves the copy as it is.
  waitUntil(replace(response.clone()).catch(() => {}));
}
