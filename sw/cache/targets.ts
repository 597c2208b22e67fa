import { type CacheTarget, type Selector, urlsChangedBy } from '../../src/core/cache/invalidations.js';
import { entryUrl } from '../../src/core/cache/key.js';
import { checkTarget, type Invalidates } from '../../src/core/config/cache-options.js';
import { oneOrMany, refuse } from '../../src/core/config/check.js';
import type { Stage } from '../../src/stages/stage.js';
import type { Runtime } from '../runtime.js';
import type { Store } from './store.js';

export function resolve(reference: string, scope: string): string {
  try {
    return new URL(reference, scope).href;
  } catch {
    return refuse(JSON.stringify(reference), 'is not a URL', 'Give a path or a whole URL');
  }
}

/** Every URL that a route might have filed this one under. */
export function spellingsOf(url: string, { config, scope }: Runtime): string[] {
  const href = resolve(url, scope);
  return config.routes.map(({ cache }) => entryUrl(href, cache?.ignoreParams));
}

export function selectorOf(targets: CacheTarget[], runtime: Runtime): Selector {
  const urls = new Set(targets.flatMap(({ url }) => (url ? spellingsOf(url, runtime) : [])));
  const prefixes = targets.flatMap(({ prefix }) => (prefix ? resolve(prefix, runtime.scope) : []));
  return ({ url, tags }) =>
    urls.has(url) ||
    prefixes.some((prefix) => url.startsWith(prefix)) ||
    targets.some(({ tag }) => tag && tags.includes(tag));
}

/** Invalidates what a write has changed before its answer goes on, so that the writer's next read is current. */
export function invalidationStage(store: Store, rule: Invalidates = []): Stage {
  const { runtime } = store;
  return async (context, next) => {
    const { url, method } = context.request;
    const response = await next();
    // An opaque answer, of status 0, may well be a success.
    if (response.status >= 400) return response;

    const changed = urlsChangedBy(url, response).map((href) => ({ url: href }));
    store.invalidate(selectorOf(changed, runtime), 'invalidated');
    try {
      const named = typeof rule === 'function' ? rule({ url: new URL(url), method }) : rule;
      store.invalidate(selectorOf(oneOrMany(checkTarget)(named, 'invalidates'), runtime), 'invalidated');
    } catch (error) {
      // The write has happened: a faulty rule must not make it look failed.
      runtime.report(error);
    }
    context.trace('cache', 'invalidated');
    await store.settle();
    return response;
  };
}
