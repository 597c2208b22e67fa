import type { Summary } from './entry.js';
import { directivesOf } from './http/directives.js';
import { isSameOrigin } from './key.js';

/** Picks entries. */
export type Selector = (entry: Summary) => boolean;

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

function resolveOnOrigin(reference: string | null, url: string): string | undefined {
  if (reference === null) return undefined;
  try {
    const { href } = new URL(reference, url);
    return isSameOrigin(href, url) ? href : undefined;
  } catch {
    // What is not a URL names no entry.
    return undefined;
  }
}

/** What an unsafe method's answer invalidates by itself (RFC 9111 section 4.4). */
export function urlsChangedBy(url: string, response: Pick<Response, 'url' | 'headers'>): string[] {
  const named = [
    url,
    response.url,
    response.headers.get('location'),
    response.headers.get('content-location'),
  ];
  return named.flatMap((reference) => resolveOnOrigin(reference, url) ?? []);
}

/** Whether a POST's answer says that it is what a GET of the same URL would give (RFC 9110 section 9.3.3). */
export function answersGetToo({ method, url }: Request, { status, redirected, headers }: Response): boolean {
  const isExplicit = 'max-age' in directivesOf(headers) || headers.has('expires');
  const isItself = !redirected && resolveOnOrigin(headers.get('content-location'), url) === url;
  return method === 'POST' && status === 200 && isExplicit && isItself;
}
