import type { SavedSet, SetOptions } from '../../../../src/link/api/saved.js';
import type { Entry } from '../../rules/entry.js';

/** What of a saved response is stored with its body, and read only to serve it. */
export type Head = Pick<Entry, 'status' | 'statusText' | 'headers' | 'location'>;

/** The rest of it, which is kept in memory. Its `key` is the one that the cache would give it. */
export interface Item extends Omit<Entry, keyof Head | 'body'> {
  /** Names the stored head and body. Those never change, so several sets can share them. */
  copy: string;
  /** The URL of the set, or of a page's file, that it was fetched for. */
  source: string;
  /** Its media type, without parameters. */
  type: string;
  /** A hash of the request's values for the headers in `vary`. */
  selection: string;
}

/** What a page asks to have saved. */
export interface Order {
  name: string;
  /** The user whose set it is. */
  owner: string | undefined;
  urls: string[];
  options: SetOptions;
}

/** docs/reference/stored-formats.md describes the format. */
export interface StoredSet extends Order {
  id: string;
  items: Item[];
  savedAt: number;
  /** When a save of it last failed. */
  failedAt?: number;
  /** The URLs that failed in that save in a way that is likely to last. */
  refused?: string[];
}

/** The longest that a failed refresh puts off the next. */
const RETRY_MS = 300_000;

/** Those of its URLs that a set holds. */
export function heldUrls({ urls, items }: Pick<StoredSet, 'urls' | 'items'>): string[] {
  const sources = new Set(items.map(({ source }) => source));
  return urls.filter((url) => sources.has(url));
}

export function bytesOfItems(items: Item[]): number {
  return items.reduce((sum, { bytes }) => sum + bytes, 0);
}

export function describeSet(set: StoredSet, now: number): SavedSet {
  const { name, urls, items, savedAt, options } = set;
  const count = heldUrls(set).length;
  return {
    name,
    count,
    failed: urls.length - count,
    bytes: bytesOfItems(items),
    savedAt,
    ageMs: Math.max(0, now - savedAt),
    refreshMs: options.refreshMs,
  };
}

/** How long until a set is to be refreshed: 0 if it is due, and Infinity if it has no schedule. */
export function dueInMs({ options: { refreshMs }, savedAt, failedAt }: StoredSet, now: number): number {
  if (refreshMs === undefined) return Infinity;
  // Once the clock has been set back, its age is unknown.
  if (now < (failedAt ?? savedAt)) return 0;
  const retryAt = failedAt === undefined ? 0 : failedAt + Math.min(refreshMs, RETRY_MS);
  return Math.max(0, savedAt + refreshMs - now, retryAt - now);
}

/** The set with `edit` applied to each item, where `undefined` removes one. It is the same object if nothing changes. */
export function withItems(set: StoredSet, edit: (item: Item) => Item | undefined): StoredSet {
  const items = set.items.map(edit);
  if (items.every((item, index) => item === set.items[index])) return set;
  return { ...set, items: items.filter((item) => !!item) };
}

/** Whether a record read from disk is whole enough to be listed and searched. */
export function isStoredSet(record: unknown): record is StoredSet {
  const { id, name, urls, options, items, savedAt } = (record ?? {}) as StoredSet;
  const isItem = (item?: Item): boolean =>
    typeof item?.key === 'string' &&
    Array.isArray(item.tags) &&
    Array.isArray(item.vary) &&
    !!item.directives;
  return (
    typeof id === 'string' &&
    typeof name === 'string' &&
    Number.isFinite(savedAt) &&
    !!options &&
    Array.isArray(urls) &&
    Array.isArray(items) &&
    items.every(isItem)
  );
}
