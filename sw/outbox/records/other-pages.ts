import type { RecordQuery } from '../../../src/core/records.js';
import type { KnownChange } from './known-changes.js';
import type { Source } from './record-read.js';
import { firstSighting, recordsIn, sightings } from './sightings.js';

/* What a list's other stored pages show. One page cannot tell these things, and a record would be on two. */

/** Nothing in the URL of page 1 says whether the server counts from 0. */
export async function withTruePage(source: Source, query: RecordQuery): Promise<RecordQuery> {
  const isPageZero = ({ list, pageNumber }: RecordQuery): boolean => list === query.list && pageNumber === 0;
  const isSecond = query.pageNumber === 1 && (await firstSighting(source, query.collection, isPageZero));
  return isSecond ? { ...query, page: 'later' } : query;
}

/** The ids on the later pages that were read after one of these changes was delivered, and so may have its record. */
export async function idsOnLaterPages(
  source: Source,
  query: RecordQuery,
  changes: KnownChange[],
): Promise<Set<string>> {
  const ids = new Set<string>();
  const since = changes.find(({ waiting }) => !waiting)?.at;
  if (query.list === undefined || query.page === 'later' || since === undefined) return ids;
  const isLater = ({ list, page, pageNumber = 0 }: RecordQuery): boolean =>
    list === query.list && (page === 'later' || pageNumber > (query.pageNumber ?? 1));
  const pages = sightings(source, query.collection, (other, { sentAt }) => sentAt >= since && isLater(other));
  for await (const page of pages) for (const [id] of recordsIn(page)) ids.add(id);
  return ids;
}
