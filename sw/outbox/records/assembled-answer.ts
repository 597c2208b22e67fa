import { textOf } from '../../../src/core/exact-json.js';
import type { Fields, JsonAnswer, Listing, RecordQuery } from '../../../src/core/records.js';
import { isTemporaryId } from '../../../src/core/temporary-id.js';
import { listAfter, marked } from './changed-answer.js';
import type { KnownChange } from './known-changes.js';
import type { PrintedAnswer } from './protocol.js';
import type { RecordRead } from './record-read.js';
import { afterChanges, changesTo } from './rules/record.js';
import { findRecords, firstSighting, seenKey } from './sightings.js';

/** What other copies and the writes show of one record. */
interface Recalled {
  id: string;
  /** Missing if it is deleted, or unknown. */
  record: Fields | undefined;
  changes: KnownChange[];
  /** When the server last showed it; Infinity if it never has. */
  at: number;
}

export async function keyOf(read: RecordRead, collection: string): Promise<string | undefined> {
  const changes = read.changesIn(collection);
  return (
    (await seenKey(read, collection)) ?? (changes.findLast(({ waiting }) => !waiting) ?? changes[0])?.key
  );
}

export async function recall(read: RecordRead, query: RecordQuery, key: string): Promise<Recalled[]> {
  const ids = [...new Set(query.ids?.map(textOf))];
  const seen = await findRecords(
    read,
    query,
    new Map(ids.filter((id) => !isTemporaryId(id)).map((id) => [id, Infinity])),
  );
  return ids.map((id) => {
    const { record, sighting } = seen.get(id) ?? {};
    const later = read.changesIn(query.collection).filter(({ at }) => at > (sighting?.sentAt ?? 0));
    const changes = changesTo([id, record?.[key]], later, key);
    const at = changes.findLast(({ waiting }) => !waiting)?.at ?? sighting?.sentAt ?? Infinity;
    return { id, record: afterChanges(record, changes, key), changes, at };
  });
}

/** Only the envelope of another read's answer is of use, and the headers that say what it is and counts. */
export async function similarAnswer(
  read: RecordRead,
  { collection, single }: RecordQuery,
): Promise<JsonAnswer | undefined> {
  const isSimilar = (other: RecordQuery): boolean => !other.single === !single && other.page !== 'later';
  const { answer } = (await firstSighting(read, collection, isSimilar, ({ key }) => key || !single)) ?? {};
  const headers = [...(answer?.headers ?? [])].filter(([name]) => /^content-(type|range)$|total/.test(name));
  return answer && { status: 200, headers: new Headers(headers), json: answer.json };
}

interface Assembled extends Pick<Recalled, 'changes' | 'at'> {
  listing: Listing;
}

/** `undefined` unless every record that was asked for is known, or is known not to exist. */
async function byIds(
  read: RecordRead,
  query: RecordQuery,
  key: string,
  oldest: number,
): Promise<Assembled | undefined> {
  const recalled = await recall(read, query, key);
  const isKnown = ({ id, record, changes, at }: Recalled): boolean =>
    changes.some(({ kind }) => kind === 'delete') || isTemporaryId(id) || (!!record && at >= oldest);
  if (!recalled.every(isKnown)) return undefined;
  const records = recalled.flatMap(({ record }) => (record ? [record] : []));
  return {
    listing: { records: query.page === 'later' ? [] : records, key, total: records.length },
    changes: recalled.flatMap(({ changes }) => changes),
    at: Math.min(...recalled.map(({ at }) => at)),
  };
}

/** Nothing on the server can belong to a record that it has never heard of. */
async function fromEmpty(read: RecordRead, query: RecordQuery, key: string): Promise<Assembled> {
  const changes = read.changesIn(query.collection);
  return {
    listing: await listAfter(read, query, { records: [], key, total: 0 }, changes),
    changes,
    at: Infinity,
  };
}

/**
 * The answer to a read that has no copy, put together from other copies and from the writes. `newIds` are the ids in
 * its URL that were made on this device.
 */
export async function assembledAnswer(
  read: RecordRead,
  newIds: string[],
  now: number,
): Promise<PrintedAnswer | undefined> {
  const queries = read.protocol.queries(read.request);
  const asksForNew = queries.some(({ ids }) => ids?.some((id) => newIds.includes(textOf(id))));
  const oldest = now - (read.copies?.maxStaleMs ?? Infinity);
  const lists = newIds.length && !asksForNew ? queries.filter(({ ids }) => !ids) : [];

  for (const query of [...queries.filter(({ ids }) => ids?.length), ...lists]) {
    const key = (await keyOf(read, query.collection)) ?? '';
    const found = await (query.ids ? byIds(read, query, key, oldest) : fromEmpty(read, query, key));
    const packed = found && read.protocol.pack(query, found.listing, await similarAnswer(read, query));
    if (!packed) continue;
    const printed = marked(packed, found.changes, query);
    if (found.at === Infinity) printed.headers.set('Holdfast-Pending', 'only');
    else printed.headers.set('Age', `${Math.max(0, Math.floor((now - found.at) / 1000))}`);
    printed.headers.set('Cache-Status', 'holdfast; hit; detail=assembled');
    return printed;
  }
  return undefined;
}
