import { bytesOf, type Entry, sameBytes } from '../../rules/entry.js';
import type { Selector } from '../../rules/invalidations.js';
import type { SavedCopies } from '../../storage/saved-copies.js';
import type { CacheStore } from '../../storage/store.js';
import { isCodeType, isFor, isPageType, mediaTypeOf, readKeyParts } from '../rules/matching.js';
import { type Item, withItems } from '../rules/set.js';
import { type NewPiece, putPiece, readEntry } from '../storage/pieces.js';
import type { SavedSets } from '../storage/sets.js';

/** The cache has the newer answer meanwhile, so several can wait to be written together. */
const WAIT_MS = 500;

interface Renewal {
  entry: Entry;
  /** Selects what has been outdated since the answer came. */
  overtaken: Selector;
}

/** Whether a newer answer is of the same thing. A page and its code belong together, so only a save replaces those. */
function replaces(entry: Entry, item: Item): boolean {
  const variesByTypeAlone =
    !item.selection && entry.vary.every((name) => /^(accept(-encoding)?|cookie|origin)$/.test(name));
  return (
    entry.sentAt > item.sentAt &&
    entry.status === 200 &&
    !entry.location &&
    !isPageType(item.type) &&
    !isCodeType(item.type) &&
    item.type === mediaTypeOf(new Headers(entry.headers)) &&
    isFor(item, entry.key) &&
    readKeyParts(item.key).hadCookies === readKeyParts(entry.key).hadCookies &&
    (entry.key === item.key || variesByTypeAlone)
  );
}

/**
 * Makes the function that puts a newer answer in a saved copy's place. Otherwise the saved one would come back once the
 * cache had evicted the newer, and the person would see their data go back in time.
 */
export function createRenew(sets: SavedSets, cache: CacheStore): SavedCopies['renew'] {
  const waiting = new Map<string, Renewal>();

  async function renewAll(): Promise<void> {
    const renewals = [...waiting.values()];
    waiting.clear();
    const pieces: NewPiece[] = [];
    const byCopy = new Map<string, Renewal & Pick<Item, 'copy' | 'bytes'>>();
    for (const renewal of renewals) {
      const { entry } = renewal;
      const { status, statusText, headers } = entry;
      for (const item of (await sets.itemsAt(entry.url)).filter((each) => replaces(entry, each))) {
        const [bytes, old] = await Promise.all([bytesOf(entry), readEntry(sets, item)]);
        const isSame = old && item.bytes === bytes.byteLength && sameBytes(await bytesOf(old), bytes);
        if (isSame || byCopy.has(item.copy)) continue;
        const copy = crypto.randomUUID();
        pieces.push({ key: [copy, 0], bytes, head: { status, statusText, headers } });
        byCopy.set(item.copy, { ...renewal, copy, bytes: bytes.byteLength });
      }
    }
    if (!pieces.length) return;

    function renewed(item: Item): Item {
      const renewal = byCopy.get(item.copy);
      if (!renewal || item.sentAt >= renewal.entry.sentAt) return item;
      const { entry, overtaken, copy, bytes } = renewal;
      const {
        sentAt,
        receivedAt,
        initialAgeMs,
        lifetimeMs,
        heuristicMs,
        directives,
        tags,
        askedUrl,
        cookies,
      } = entry;
      const outdatedAt = entry.outdatedAt ?? (overtaken(entry) ? receivedAt : undefined);
      const times = { sentAt, receivedAt, initialAgeMs, lifetimeMs, heuristicMs, outdatedAt };
      return { ...item, ...times, directives, tags, askedUrl, cookies, copy, bytes };
    }
    // A piece that no set turns out to want is swept away in the same transaction.
    await sets.change((all) => all.map((set) => withItems(set, renewed)), {
      also: (tx) => pieces.map((piece) => putPiece(tx, piece)),
    });
  }

  return (entry) => {
    if (sets.lists(entry.url) === false) return;
    if (!waiting.size) {
      const pause = new Promise((resolve) => setTimeout(resolve, WAIT_MS));
      sets.runtime.waitUntil(pause.then(renewAll).catch(cache.reportFault));
    }
    waiting.set(entry.key, { entry, overtaken: cache.log.watch() });
  };
}
