import type { Summary } from './entry.js';

/** Picks entries. */
export type Selector = (entry: Summary) => boolean;

/** Entries to invalidate: those that any of the given fields names. */
export interface CacheTarget {
  /** Every variant of this URL, for every user. */
  url?: string;
  /** Every URL that begins so. */
  prefix?: string;
  /** Every entry with this tag, from its route's `tags` or its Cache-Tag header. */
  tag?: string;
}

interface Link {
  selects?: Selector;
  next?: Link;
}

/**
 * Lets work that is in flight learn of the invalidations that overtook it. The log is a forward-linked list of
 * which only the end is held here, so a link is collected as soon as no older work is left.
 */
export class Invalidations {
  #last: Link = {};

  record(selects: Selector): void {
    const link = { selects };
    this.#last.next = link;
    this.#last = link;
  }

  /** Selects the entries that are invalidated from now on. */
  watch(): Selector {
    const start = this.#last;
    return (entry) => {
      for (let link = start.next; link; link = link.next) if (link.selects?.(entry)) return true;
      return false;
    };
  }
}

/** What an unsafe method's answer invalidates by itself (RFC 9111 section 4.4). */
export function urlsChangedBy(url: string, response: Pick<Response, 'url' | 'headers'>): string[] {
  const named = [response.url, response.headers.get('location'), response.headers.get('content-location')];
  const urls = [url];
  for (const reference of named) {
    try {
      const target = new URL(reference ?? '', url);
      if (target.origin === new URL(url).origin) urls.push(target.href);
    } catch {
      // What is not a URL names no entry.
    }
  }
  return urls;
}
