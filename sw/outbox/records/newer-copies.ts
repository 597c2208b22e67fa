import { textOf } from '../../../src/core/exact-json.js';
import type { RecordQuery } from '../../../src/core/records.js';
import type { CopyTimes } from '../../kernel/copies.js';
import type { KnownChange } from './known-changes.js';
import type { RecordRead } from './record-read.js';
import type { KeyedListing } from './rules/list.js';
import { newerFields } from './rules/record.js';
import { recordsIn, type Sighting, sightings } from './sightings.js';

/** The collection's other copies that are newer, and so may know better. */
export async function newerSightings(
  read: RecordRead,
  query: RecordQuery,
  { sentAt }: CopyTimes,
): Promise<Sighting[]> {
  const found: Sighting[] = [];
  const isOfOther = ({ single, ids }: RecordQuery): boolean =>
    !!single && !!query.single && ids?.[0] !== query.ids?.[0];
  const wants = (other: RecordQuery, copy: CopyTimes): boolean =>
    copy.sentAt > sentAt && other.view === query.view && !isOfOther(other);
  for await (const sighting of sightings(read, query.collection, wants)) found.push(sighting);
  return found;
}

/** What newer copies say of a listing's records, as if writes had been delivered at their times. */
export function changesSeen(
  newer: Sighting[],
  { records, key }: KeyedListing,
  collection: string,
): KnownChange[] {
  const listed = new Map(newer.length ? records.map((record) => [textOf(record[key]), record]) : []);
  return newer.flatMap((sighting) =>
    [...recordsIn(sighting)].flatMap(([id, record]): KnownChange[] => {
      const older = listed.get(id);
      return older
        ? [
            {
              kind: 'update',
              collection,
              key,
              id,
              fields: newerFields(older, record),
              at: sighting.sentAt,
              waited: false,
            },
          ]
        : [];
    }),
  );
}
