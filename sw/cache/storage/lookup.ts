import { type Entry, isEntry, isSummary } from '../rules/entry.js';
import { isInFirstLanguage } from '../rules/http/vary.js';
import { variantKey } from '../rules/key.js';
import { inTime } from './disk.js';
import type { CacheStore } from './store.js';

export interface Found {
  /** The newest copy that the request selects. */
  entry?: Entry;
  /** Without one: the other variants, newest first. */
  variants: Entry[];
}

async function select(variants: Entry[], prefix: string, headers: Headers): Promise<Found> {
  for (const entry of variants.sort((a, b) => b.receivedAt - a.receivedAt)) {
    const key = await variantKey(prefix, entry.vary, headers);
    if (entry.key === key || isInFirstLanguage(entry, headers)) return { entry, variants: [] };
  }
  return { variants };
}

async function fromDisk(store: CacheStore, prefix: string, headers: Headers): Promise<Found> {
  const { inventory } = store.policyState;
  const [records = [], summaries = []] = inventory?.lacks(prefix)
    ? []
    : await store.disk.read(prefix, !inventory);
  if (!records.every(isEntry)) throw new DOMException('A record is damaged', 'NotReadableError');

  // IndexedDB answers in order: whatever has changed since the read began is still waiting in the store.
  const variants = [...store.pendingPuts.get(prefix)];
  for (const record of records) {
    const replaced = variants.some(({ key }) => key === record.key);
    if (replaced || [...store.pendingRemovals.keys()].some((selects) => selects(record))) continue;
    const summary =
      inventory?.entries.get(record.key) ?? summaries.filter(isSummary).find(({ key }) => key === record.key);
    record.outdatedAt ??=
      summary?.outdatedAt ?? [...store.pendingMarks].find(([selects]) => selects(record))?.[1];
    variants.push(record);
    store.memory.add(record);
  }
  const found = await select(variants, prefix, headers);
  // A stored Blob is a file, which may be gone. The page would find that out too late for the network to help.
  if (found.entry?.body instanceof Blob) await found.entry.body.slice(-1).arrayBuffer();
  return found;
}

/** Looks in memory and then on disk. */
async function inCache(store: CacheStore, prefix: string, headers: Headers): Promise<Found> {
  const held = store.memory.get(prefix);
  const found = await select([...held, ...store.pendingPuts.get(prefix)], prefix, headers);
  const { entry } = found;
  if (entry) {
    // The browser serves a Blob without the worker copying its bytes.
    if (held.includes(entry) && !(entry.body instanceof Blob)) entry.body = new Blob([entry.body]);
    return found;
  }
  return inTime(fromDisk(store, prefix, headers)).catch((error) => {
    const corrupt = /^Not(Readable|Found)Error/.test(error);
    store.reportFault(error, corrupt ? 'corrupt' : undefined);
    if (corrupt) store.remove(({ key }) => key.startsWith(prefix), 'fault');
    return { variants: [] };
  });
}

/** Looks in the cache and in the saved sets. It never waits for the policy, and never rejects. */
export async function lookUp(store: CacheStore, prefix: string, headers: Headers): Promise<Found> {
  const found = await inCache(store, prefix, headers);
  const saved = await store.saved?.inPlaceOf(found.entry, prefix, headers);
  return saved ? { ...found, entry: saved } : found;
}
