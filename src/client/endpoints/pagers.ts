import { callable, demand, fields, nonNegative, optional, text } from '../../core/config/check.js';
import type { Answer } from '../call/call-types.js';
import { ClientError } from '../call/client-error.js';
import type { Query } from '../call/options.js';
import { nextLink } from './link-header.js';

type Cursor = string | number | null | undefined | false;

/** How to find the next page. With neither, it is the Link header's `rel="next"`. */
export interface Paging<Data> {
  /** `next` gives the value of `param` for the next page, or nothing after the last. */
  cursor?: { param: string; next(data: Data): Cursor };
  /** Counts `param` up from `first` (default: 1) while `hasMore`. By default, an empty list ends it. */
  page?: { param: string; first?: number; hasMore?(data: Data): boolean };
}

/** Where the next page is: a whole URL, or a change to the query. */
type Step = string | Query;

/** One way of paging. `after` gives `undefined` after the last page. */
interface Pager {
  first?: Query;
  /** True for a page that only says that there are no more. */
  isPastEnd?(answer: Answer): boolean;
  after(answer: Answer, url: string): Step | undefined;
}

export function pagingError(
  what: string,
  remedy: string,
  { response, data }: Answer,
  url: string,
): ClientError {
  return new ClientError('parse', what, remedy, { method: 'GET', url, response, body: data });
}

function byLink(): Pager {
  return {
    after(answer, url) {
      const link = nextLink(answer.response.headers.get('link'));
      if (link === undefined) return;
      const next = new URL(link, answer.response.url || url);
      if (next.origin === new URL(url).origin) return next.href;
      throw pagingError(
        'links to a page on another origin',
        'Page by cursor or number instead.',
        answer,
        url,
      );
    },
  };
}

function byCursor(options: NonNullable<Paging<unknown>['cursor']>): Pager {
  const { param, next } = fields(options, 'options.cursor', {
    param: text,
    next: callable<typeof options.next>,
  });
  return {
    after({ data }) {
      const cursor = next(data);
      return cursor || cursor === 0 ? { [param]: cursor } : undefined;
    },
  };
}

function byNumber(options: NonNullable<Paging<unknown>['page']>): Pager {
  const { param, first, hasMore } = fields(options, 'options.page', {
    param: text,
    first: optional(nonNegative, 1),
    hasMore: optional(callable<(data: unknown) => boolean>),
  });
  let number = first;
  let previous: string | undefined;
  return {
    first: { [param]: first },
    isPastEnd: ({ data = [] }) => !hasMore && Array.isArray(data) && !data.length,
    after(answer, url) {
      if (hasMore) {
        if (!hasMore(answer.data)) return;
      } else if (!Array.isArray(answer.data))
        throw pagingError('got no list', 'Give page.hasMore.', answer, url);
      // A server that ignores the parameter would be read for ever.
      const content = JSON.stringify(answer.data, (_, value) =>
        typeof value === 'bigint' ? `${value}` : value,
      );
      if (content === previous)
        throw pagingError('got the same page again', 'Check page.param.', answer, url);
      previous = content;
      return { [param]: ++number };
    },
  };
}

export function pagerFor({ cursor, page }: Paging<unknown>): Pager {
  demand(page, 'options.page', !(cursor && page), 'a cursor or a page, not both');
  return cursor ? byCursor(cursor) : page ? byNumber(page) : byLink();
}
