import { oneOrMany } from '../../../src/core/config/check.js';
import type { Stage } from '../../../src/core/stage.js';
import type { CacheTarget } from '../../../src/link/api/cache.js';
import type { CacheRoute } from '../options.js';
import { checkTarget } from '../options.js';
import { answersGetToo, type Selector, urlsChangedBy } from '../rules/invalidations.js';
import type { CacheStore } from '../storage/store.js';
import { entryUrlsOf, routeCacheOf, selectorOf } from '../targets.js';
import { keepEdit } from './keep-edit.js';

/**
 * Outdates what a write has changed before its answer goes on, so that the writer's next read is current. `read` is
 * the route's read stage, if it has one.
 */
export function writeStage(store: CacheStore, { invalidates = [], cache }: CacheRoute, read?: Stage): Stage {
  const { runtime } = store;
  // No GET may match the route of a read by POST, which is then most likely this one.
  const mustGo: Selector = ({ url }) => (routeCacheOf(url, runtime) ?? cache)?.onWrite === 'erase';

  function outdate(targets: CacheTarget[]): void {
    if (!targets.length) return;
    const selects = selectorOf(targets, runtime);
    store.remove((entry) => selects(entry) && mustGo(entry), 'invalidated');
    store.outdate(selects);
  }

  return async (context, next) => {
    const { url, method, headers, credentials } = context.request;
    const sentAt = runtime.now();
    const response = await next();
    // An opaque answer, of status 0, may well be a success.
    const hasFailed = response.status >= 400;
    // A queued edit that meets a conflict shows that someone has written, even if it was only its own earlier attempt.
    if (hasFailed && !(context.replay && method !== 'POST' && [409, 412].includes(response.status)))
      return response;

    if (method === 'DELETE' && !hasFailed) {
      store.remove(selectorOf([{ url }], runtime), 'invalidated');
      // A saved copy does not come back with the next read, so only its own route says which parameters do not count.
      const deleted = entryUrlsOf(url, runtime, [{ cache: routeCacheOf(url, runtime) ?? cache }]);
      store.saved?.remove((item) => deleted.includes(item.url));
    }
    outdate(urlsChangedBy(url, response).map((changed) => ({ url: changed })));
    try {
      const named =
        typeof invalidates === 'function' ? invalidates({ url: new URL(url), method }) : invalidates;
      outdate(oneOrMany(checkTarget)(named, 'invalidates'));
    } catch (error) {
      // The write has happened: a faulty rule must not make it look failed.
      runtime.report(error);
    }
    context.trace('cache', 'invalidated');
    await Promise.all([
      store.tryCommit(),
      store.saved?.settled(),
      keepEdit(store, context, response, sentAt).catch(runtime.report),
    ]);

    if (!read || cache?.strategy !== 'http' || !answersGetToo(context.request, response)) return response;
    const request = new Request(url, { headers, credentials, cache: 'reload' });
    return read({ ...context, request }, async () => response);
  };
}
