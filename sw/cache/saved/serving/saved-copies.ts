import type { Entry } from '../../rules/entry.js';
import type { Selector } from '../../rules/invalidations.js';
import { mayFallBack } from '../../rules/reuse.js';
import { inTime } from '../../storage/disk.js';
import type { SavedCopies } from '../../storage/saved-copies.js';
import type { CacheStore } from '../../storage/store.js';
import { routeCacheOf } from '../../targets.js';
import { pickItem, readKeyParts } from '../rules/matching.js';
import { type Item, withItems } from '../rules/set.js';
import { type Jobs, signedOut } from '../saving/jobs.js';
import { STORES } from '../storage/disk.js';
import { readEntry } from '../storage/pieces.js';
import type { SavedSets } from '../storage/sets.js';
import { createRenew } from './renew.js';

export interface SavedLookup extends Omit<SavedCopies, 'around'> {
  /** The saved copy for a read, if `wants` it. It never rejects. */
  find(prefix: string, headers: Headers, wants?: (item: Item) => boolean): Promise<Entry | undefined>;
}

/** The saved sets as the cache sees them: a second place to look, which follows what happens to the first. */
export function createSavedCopies(sets: SavedSets, cache: CacheStore, jobs: Jobs): SavedLookup {
  const { runtime } = sets;
  const { bus, now, waitUntil } = runtime;

  /** Takes items out of every set. Gives the names of those that had any. */
  async function takeOut(selects: (item: Item) => boolean, unlists: boolean): Promise<string[]> {
    const names: string[] = [];
    await sets.change(
      (all) =>
        all.map((set) => {
          const sources = new Set(set.items.filter(selects).map(({ source }) => source));
          if (!sources.size) return set;
          names.push(set.name);
          const urls = unlists ? set.urls.filter((url) => !sources.has(url)) : set.urls;
          return { ...set, urls, items: set.items.filter(({ source }) => !sources.has(source)) };
        }),
      { isBinding: true },
    );
    for (const name of names) bus.emit('saved-change', { name });
    return names;
  }

  async function noteLost({ copy }: Item): Promise<void> {
    for (const name of await takeOut((item) => item.copy === copy, false))
      bus.emit('saved-lost', { name, reason: 'corrupt' });
  }

  async function open(
    prefix: string,
    headers: Headers,
    wants: (item: Item) => boolean,
  ): Promise<Entry | undefined> {
    const items = await sets.itemsAt(readKeyParts(prefix).url);
    const item = await pickItem(items, prefix, headers, navigator.language);
    if (!item || !wants(item)) return undefined;
    const entry = await readEntry(sets, item);
    if (entry) return entry;
    // If a save has only just replaced it, no set has it any more, and nothing is lost.
    await noteLost(item);
    return open(prefix, headers, wants);
  }

  const find: SavedLookup['find'] = async (prefix, headers, wants = () => true) => {
    if (sets.lists(prefix.slice(0, prefix.indexOf(' '))) === false) return undefined;
    return inTime(open(prefix, headers, wants)).catch((error) => void cache.reportFault(error));
  };

  function standsInOffline(entry: Entry): boolean {
    const rules = routeCacheOf(entry.url, runtime);
    return !rules || mayFallBack(entry, new Request(entry.url), 'offline', rules, now());
  }

  function outdate(selects: Selector): void {
    const outdatedAt = now();
    const mark = (item: Item): Item => (!item.outdatedAt && selects(item) ? { ...item, outdatedAt } : item);
    const marking = sets.change((all) => all.map((set) => withItems(set, mark)), {
      isBinding: true,
      freesNothing: true,
    });
    waitUntil(marking.catch(cache.reportFault));
  }

  async function forgetUser(): Promise<void> {
    await jobs.stop(() => true, signedOut());
    const hadSets = (await sets.all()).length > 0;
    await sets.change(() => [], {
      isBinding: true,
      also: (tx) => STORES.map((name) => tx.objectStore(name).clear()),
    });
    if (hadSets) bus.emit('saved-change', { name: undefined });
  }

  return {
    find,
    outdate,
    async inPlaceOf(entry, prefix, headers) {
      const isBetter = ({ sentAt }: Item): boolean =>
        !entry || sentAt > entry.sentAt || !standsInOffline(entry);
      const saved = await find(prefix, headers, isBetter);
      // It is only a fallback if it is older, or was asked for in another way, as without an integrity check.
      const isSecondBest = saved && (saved.sentAt < (entry?.sentAt ?? 0) || !saved.key.startsWith(prefix));
      return isSecondBest ? { ...saved, outdatedAt: saved.outdatedAt ?? now() } : saved;
    },
    summaries: () =>
      inTime(sets.all()).then(
        (all) => all.flatMap(({ items }) => items),
        () => [],
      ),
    renew: createRenew(sets, cache),
    remove(selects) {
      jobs.noteDeleted(selects);
      waitUntil(takeOut(selects, true).catch(cache.reportFault));
    },
    settled: () => inTime(sets.all()).catch(() => {}),
    forgetUser: () => inTime(forgetUser()).catch(cache.reportFault),
  };
}
