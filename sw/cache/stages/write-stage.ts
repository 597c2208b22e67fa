import { oneOrMany } from '../../../src/core/config/check.js';
import type { Stage } from '../../../src/core/stage.js';
import type { CacheTarget } from '../../../src/link/api/cache.js';
import type { CacheRoute } from '../options.js';
import { checkTarget } from '../options.js';
import { answersGetToo, urlsChangedBy } from '../rules/invalidations.js';
import type { CacheStore } from '../storage/store.js';
import { selectorOf } from '../targets.js';
import { readStage } from './read-stage.js';

/** Invalidates what a write has changed before its answer goes on, so that the writer's next read is current. */
export function writeStage(store: CacheStore, { invalidates = [], cache, use }: CacheRoute): Stage {
  const { runtime } = store;
  const read = cache?.strategy === 'http' && readStage(store, cache, use);

  function invalidate(targets: CacheTarget[]): void {
    if (targets.length) store.invalidate(selectorOf(targets, runtime), 'invalidated');
  }

  return async (context, next) => {
    const { url, method, headers, credentials } = context.request;
    const response = await next();
    // An opaque answer, of status 0, may well be a success.
    if (response.status >= 400) return response;

    invalidate(urlsChangedBy(url, response).map((changed) => ({ url: changed })));
    try {
      const named =
        typeof invalidates === 'function' ? invalidates({ url: new URL(url), method }) : invalidates;
      invalidate(oneOrMany(checkTarget)(named, 'invalidates'));
    } catch (error) {
      // The write has happened: a faulty rule must not make it look failed.
      runtime.report(error);
    }
    context.trace('cache', 'invalidated');
    await store.tryCommit();

    if (!read || !answersGetToo(context.request, response)) return response;
    const request = new Request(url, { headers, credentials, cache: 'reload' });
    return read({ ...context, request }, async () => response);
  };
}
