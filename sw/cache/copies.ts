import type { Context } from '../../src/core/stage.js';
import type { Copies } from '../kernel/copies.js';
import type { CacheRoute, RouteCache } from './options.js';
import type { Summary } from './rules/entry.js';
import { isSameOrigin, keyPrefix, prefixOf, withoutReadKey } from './rules/key.js';
import { ageOf, mayFallBack, modeOf } from './rules/reuse.js';
import { answerFrom } from './stages/answer.js';
import { lookUp } from './storage/lookup.js';
import type { CacheStore } from './storage/store.js';

/** Lends other features the copies that could stand in for a GET's answer, were it for their URL. */
export function copiesFor(
  store: CacheStore,
  rules: RouteCache,
  { request, user }: Pick<Context, 'request' | 'user'>,
): Copies | undefined {
  const { now, scope, match } = store.runtime;
  if (modeOf(request) !== 'default') return undefined;

  async function open({ key, url, sentAt }: Summary): Promise<Response | undefined> {
    const { entry } = await lookUp(store, prefixOf(key), request.headers);
    const plain = new Request(url);
    const ownRules = (match(plain) as CacheRoute | undefined)?.cache;
    if (!ownRules || entry?.sentAt !== sentAt || entry.location) return undefined;
    if (!mayFallBack(entry, plain, 'offline', ownRules, now())) return undefined;
    return answerFrom(entry, plain, 'hit', ageOf(entry, now()));
  }

  return {
    timeoutMs: rules.timeoutMs,
    maxStaleMs: rules.maxStaleMs,
    async find(selects, { anyKey } = { anyKey: false }) {
      const sameOrigin = isSameOrigin(request.url, scope);
      const prefix = await keyPrefix('', request, {
        user,
        shared: rules.shared,
        readKey: undefined,
        sameOrigin,
      });
      const reader = anyKey ? withoutReadKey(prefix) : prefix;
      const [inventory, saved = []] = await Promise.all([store.tryCommit(), store.saved?.summaries()]);
      const listed = new Set<string>();
      return [...(inventory?.entries.values() ?? []), ...saved]
        .filter(({ key, url }) => key.startsWith(reader, url.length) && selects(url))
        .sort((one, other) => other.sentAt - one.sentAt)
        .filter(({ key }) => !listed.has(key) && listed.add(key))
        .map((summary) => ({ ...summary, response: () => open(summary) }));
    },
  };
}
