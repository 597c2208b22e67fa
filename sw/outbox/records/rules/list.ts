import { textOf } from '../../../../src/core/exact-json.js';
import type { Fields, Listing, RecordChange, RecordQuery } from '../../../../src/core/records.js';
import { afterChanges, listedIdOf } from './record.js';

/*
 * The list rule. A record leaves or enters a list only where its filters show that beyond doubt. In doubt a record
 * stays as the server listed it, and a new one is shown. What enters goes on the first page, and nothing moves
 * between pages, so no record is in a list twice, however its pages are put together.
 */

export type KeyedListing = Listing & { key: string };
type Admits = (record: Fields) => boolean | undefined;

/** The changes by their record's id, each record's in order. */
export function byRecord<Change extends RecordChange>(changes: Change[], key: string): Map<string, Change[]> {
  const groups = new Map<string, Change[]>();
  for (const change of changes) {
    const id = listedIdOf(change, key);
    if (!groups.get(id)?.push(change)) groups.set(id, [change]);
  }
  return groups;
}

/** A filter that the server's own records fail does not mean what it seems to. */
function trustedFilter({ admits }: RecordQuery, records: Fields[]): Admits {
  if (!admits) return () => true;
  return records.some((record) => admits(record) === false) ? () => undefined : admits;
}

/** Sorts the list if the server's own order shows that the query has been read rightly. Else new records go last. */
function inOrder(kept: Fields[], entering: Fields[], listed: Fields[], { compare }: RecordQuery): Fields[] {
  const isSorted =
    compare && listed.every((record, index) => !index || compare(listed[index - 1] as Fields, record) <= 0);
  if (!isSorted) return [...kept, ...entering];
  // Records that lack what the server will fill in compare as equal, so they must be in their order already.
  const newestFirst = listed[0] && compare({}, listed[0]) < 0;
  return [...kept, ...(newestFirst ? entering.reverse() : entering)].sort(compare);
}

/** Whether the list counted a record that this page does not have, and whether it counts it now. */
function membership(
  changes: RecordChange[],
  { before, after }: { before: Fields | undefined; after: Fields | undefined },
  { admits, isFiltered, isWhole }: { admits: Admits; isFiltered: boolean; isWhole: boolean },
): [was: boolean, is: boolean] {
  const mayBeElsewhere = !isWhole && (!!before || changes[0]?.kind !== 'create');
  const was = mayBeElsewhere && (!isFiltered || (!!before && admits(before) === true));
  if (!after) return [was, was && !changes.some(({ kind }) => kind === 'delete')];
  if (was || changes.some(({ kind }) => kind === 'create')) return [was, admits(after) !== false];
  return [was, admits(after) === true && (before ? admits(before) === false : isWhole)];
}

/**
 * A list, or one page of it, after the changes. `known` has what other answers show of changed records that are not on
 * this page, as they were before. Those in `onLaterPages` are counted, but shown where the server has put them.
 */
export function changedList(
  listing: KeyedListing,
  query: RecordQuery,
  changes: RecordChange[],
  known: ReadonlyMap<string, Fields> = new Map(),
  onLaterPages: ReadonlySet<string> = new Set(),
): KeyedListing {
  const { records, key, total } = listing;
  const page = query.page === 'later' ? query.page : (listing.page ?? query.page);
  const admits = trustedFilter(query, records);
  const isWhole = page !== 'later' && (total === undefined ? !page : total <= records.length);
  const unlisted = byRecord(changes, key);
  const groups = new Map(unlisted);

  const kept = records.flatMap((record): Fields[] => {
    const id = textOf(record[key]);
    const own = groups.get(id);
    if (!own) return [record];
    unlisted.delete(id);
    const after = afterChanges(record, own, key);
    return after && admits(after) !== false ? [after] : [];
  });

  let gained = kept.length - records.length;
  const entering: Fields[] = [];
  for (const [id, own] of unlisted) {
    const before = known.get(id);
    const after = afterChanges(before, own, key);
    const [was, is] = membership(own, { before, after }, { admits, isFiltered: !!query.admits, isWhole });
    const enters = is && !was && !!after && key in after;
    gained += Number(enters) - Number(was && !is);
    if (enters && page !== 'later' && !(page && onLaterPages.has(id))) entering.push(after);
  }

  const shown = inOrder(kept, entering, records, query);
  return {
    ...listing,
    records: shown,
    total: total === undefined ? total : Math.max(shown.length, total + gained),
  };
}
