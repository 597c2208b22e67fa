import type { RouteCache } from '../options.js';
import { tokensOf } from './http/directives.js';
import { type Freshness, freshnessOf } from './http/freshness.js';
import { storedHeaders } from './http/stored-headers.js';

import { expiryOf } from './reuse.js';

/** What eviction and invalidation need to know of an entry. These are all kept in memory. */
export interface Summary {
  key: string;
  url: string;
  /** Held for every user, and kept at sign-out. */
  shared: boolean;
  tags: string[];
  bytes: number;
  sentAt: number;
  receivedAt: number;
  /** From then on it is evicted ahead of all that has not expired. */
  expiresAt: number;
  /** When a write outdated it. On disk this is added to the summary alone, so that no body is written again. */
  outdatedAt?: number;
}

/** One stored response. */
export interface Entry extends Summary, Freshness {
  status: number;
  statusText: string;
  headers: [string, string][];
  /** The request headers that select it among its variants. */
  vary: string[];
  /** Set when the request was redirected: where it ended. */
  location?: string;
  /** The URL with the cache buster that it was fetched with, if any. */
  askedUrl?: string;
  /** A hash of the cookies that it was fetched with, where they may have selected it. */
  cookies?: string;
  /** Missing in the entries of version 0.1.0, whose keys do not tell a page from its fragments. */
  mindsAdapters?: true;
  /** It comes from a saved set, and may be of any size. */
  isSaved?: true;
  body: ArrayBuffer | Blob;
}

/** A response without its body, and when it was asked for and came. */
export type Head = Pick<
  Entry,
  'url' | 'askedUrl' | 'cookies' | 'vary' | 'status' | 'statusText' | 'sentAt' | 'receivedAt'
> & {
  headers: Headers;
};

export function entryOf(key: string, head: Head, body: ArrayBuffer, rules: RouteCache): Entry {
  const freshness = freshnessOf(head.headers, head.sentAt, head.receivedAt);
  const headers = storedHeaders(head.headers);
  return {
    ...head,
    ...freshness,
    key,
    headers,
    body,
    mindsAdapters: true,
    shared: rules.shared,
    tags: [...rules.tags, ...tokensOf(head.headers.get('cache-tag'))],
    bytes: weightOf({ key, headers, body }),
    expiresAt: expiryOf(freshness, rules),
  };
}

export function sameBytes(one: ArrayBuffer, other: ArrayBuffer): boolean {
  const bytes = new Uint8Array(other);
  return one.byteLength === bytes.length && new Uint8Array(one).every((byte, index) => byte === bytes[index]);
}

export function summaryOf(entry: Entry): Summary {
  const { key, url, shared, tags, bytes, sentAt, receivedAt, expiresAt, outdatedAt } = entry;
  return { key, url, shared, tags, bytes, sentAt, receivedAt, expiresAt, outdatedAt };
}

export function bytesOf({ body }: Entry): Promise<ArrayBuffer> {
  return new Response(body).arrayBuffer();
}

export function sizeOf(body: ArrayBuffer | Blob): number {
  return body instanceof Blob ? body.size : body.byteLength;
}

/** The bytes that an entry is charged: its body as decoded, its headers and its key. */
function weightOf({ key, headers, body }: Pick<Entry, 'key' | 'headers' | 'body'>): number {
  return headers.reduce((sum, [name, value]) => sum + name.length + value.length, key.length + sizeOf(body));
}

export function isSummary(record: unknown): record is Summary {
  const { url, tags, bytes, expiresAt } = (record ?? {}) as Summary;
  return (
    typeof url === 'string' &&
    Array.isArray(tags) &&
    Number.isInteger(bytes) &&
    bytes > 0 &&
    typeof expiresAt === 'number'
  );
}

/** Whether a record read from disk is whole, so that answering from it cannot throw. */
export function isEntry(record: unknown): record is Entry {
  try {
    const entry = record as Entry;
    new Response(null, entry);
    return (
      isSummary(entry) &&
      weightOf(entry) === entry.bytes &&
      Number.isFinite(entry.status + entry.receivedAt + entry.initialAgeMs + entry.heuristicMs) &&
      !('' in entry.directives) &&
      entry.vary.every((name) => typeof name === 'string')
    );
  } catch {
    return false;
  }
}
