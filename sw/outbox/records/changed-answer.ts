import { textOf } from '../../../src/core/exact-json.js';
import type { Fields, JsonAnswer, Listing, RecordQuery } from '../../../src/core/records.js';
import { isTemporaryId } from '../../../src/core/temporary-id.js';
import type { CopyTimes } from '../../kernel/copies.js';
import type { KnownChange } from './known-changes.js';
import { changesSeen, newerSightings } from './newer-copies.js';
import { idsOnLaterPages, withTruePage } from './other-pages.js';
import { type PrintedAnswer, printAnswer } from './protocol.js';
import type { RecordRead } from './record-read.js';
import { byRecord, changedList, type KeyedListing } from './rules/list.js';
import { withoutListedCreates } from './rules/lost-answers.js';
import { afterChanges, changesTo } from './rules/record.js';
import { findRecords, seenKey } from './sightings.js';

/** Where an answer is from: the server, a copy, or a copy that stands in for a server that has failed. */
export interface Origin extends CopyTimes {
  kind: 'server' | 'copy' | 'fallback';
  /** The copy's key in the cache. */
  key?: string;
}

/** A PUT may make a record, and a create under an id of the app's own may be an upsert that meets one. */
function mayOrMayNotCreate({ kind, id }: KnownChange): boolean {
  return kind === 'replace' || (kind === 'create' && !isTemporaryId(id));
}

/** The changed records that a page lacks, as they were before. That only matters to a filter, or to a write that may create. */
async function recallUnlisted(
  read: RecordRead,
  query: RecordQuery,
  { records, key }: KeyedListing,
  changes: KnownChange[],
): Promise<Map<string, Fields>> {
  const known = new Map<string, Fields>();
  const unlisted = byRecord(changes, key);
  for (const record of records) unlisted.delete(textOf(record[key]));
  const firstChanges = [...unlisted].flatMap(([id, [first]]) =>
    first && !isTemporaryId(id) ? [[id, first.at] as const] : [],
  );
  const isNeeded = query.admits || changes.some(mayOrMayNotCreate);
  const seen = await findRecords(read, query, new Map(isNeeded ? firstChanges : []));
  const history = byRecord(read.changesIn(query.collection), key);
  for (const [id, until] of firstChanges) {
    const { record, sighting } = seen.get(id) ?? {};
    const between = history.get(id)?.filter(({ at }) => at > (sighting?.sentAt ?? 0) && at < until);
    const before = afterChanges(record, between ?? [], key);
    if (before) known.set(id, before);
  }
  return known;
}

export async function listAfter(
  read: RecordRead,
  query: RecordQuery,
  listing: KeyedListing,
  changes: KnownChange[],
): Promise<Listing> {
  const paged = await withTruePage(read, query);
  const known = await recallUnlisted(read, query, listing, changes);
  return changedList(listing, paged, changes, known, await idsOnLaterPages(read, paged, changes));
}

function withoutRepeats(
  read: RecordRead,
  listing: KeyedListing,
  changes: KnownChange[],
  { receivedAt }: Origin,
): KnownChange[] {
  const mayBeListed = (change: KnownChange): boolean =>
    read.mayBeApplied(change) && (change.waiting?.createdAt ?? Infinity) <= receivedAt;
  const [first] = changes.filter((change) => change.kind === 'create' && mayBeListed(change));
  if (!first) return changes;
  const made = read.changesIn(first.collection).filter(({ kind, waiting }) => kind === 'create' && !waiting);
  return withoutListedCreates(
    changes,
    mayBeListed,
    listing,
    made.map(({ id }) => id),
  );
}

/** The server's validator for a changed answer is that of its last delivered change, where a single record has one. */
export function marked(answer: JsonAnswer, changes: KnownChange[], { single }: RecordQuery): PrintedAnswer {
  const printed = printAnswer(answer);
  const delivered = changes.findLast(({ waiting }) => !waiting);
  if (changes.some(({ waiting }) => waiting)) printed.headers.set('Holdfast-Pending', 'applied');
  if (delivered || !single) for (const name of ['etag', 'last-modified']) printed.headers.delete(name);
  if (delivered?.etag && single) printed.headers.set('etag', delivered.etag);
  return printed;
}

function isSame(one: Listing, other: Listing): boolean {
  const { records, total } = one;
  return (
    total === other.total &&
    records.length === other.records.length &&
    records.every((record, index) => record === other.records[index])
  );
}

/** An answer as it is after the writes that it does not have yet. `undefined` if they change nothing. */
export async function changedAnswer(
  read: RecordRead,
  origin: Origin,
  parse: () => Promise<JsonAnswer>,
): Promise<PrintedAnswer | undefined> {
  let answer: JsonAnswer | undefined;
  for (const query of read.protocol.queries(read.request)) {
    const { collection, single, ids = [] } = query;
    // A write whose page had the server's answer never changes another answer of that server, as without Holdfast.
    const written = read
      .changesIn(collection)
      .filter(({ at, waited }) => at > origin.sentAt && (waited || origin.kind !== 'server'));
    const newer = origin.kind === 'fallback' ? await newerSightings(read, query, origin) : [];
    if (!written.length && !newer.length) continue;
    answer ??= await parse();
    const found = answer.json === undefined ? undefined : read.protocol.unpack(query, answer);
    if (!found) continue;

    const key = found.key ?? (await seenKey(read, collection)) ?? written[0]?.key ?? '';
    const listing = { ...found, key };
    const [record] = listing.records;
    // Two waiting writes compare as NaN, and keep their order.
    const all = [...changesSeen(newer, listing, collection), ...written].sort(
      (one, other) => one.at - other.at || 0,
    );
    const changes = single
      ? changesTo([...ids, record?.[key]], all, key)
      : withoutRepeats(read, listing, all, origin);
    const changedRecord = single && afterChanges(record, changes, key);
    const result = single
      ? { key, records: changedRecord ? [changedRecord] : [] }
      : await listAfter(read, query, listing, changes);
    const packed = isSame(result, listing) ? undefined : read.protocol.pack(query, result, answer);
    return packed && marked(packed, changes, query);
  }
  return undefined;
}
