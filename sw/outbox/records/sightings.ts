import { isJson } from '../../../src/core/content-type.js';
import { textOf } from '../../../src/core/exact-json.js';
import type { Fields, JsonAnswer, Listing, RecordQuery } from '../../../src/core/records.js';
import type { Copy } from '../../kernel/copies.js';
import { parseAnswer } from './protocol.js';
import type { Source } from './record-read.js';

/** One search parses no more copies than this, the newest first. */
const MAX_OPENED = 100;

/** A stored answer with records of a collection. */
export interface Sighting {
  sentAt: number;
  query: RecordQuery;
  answer: JsonAnswer;
  listing: Listing;
}

export interface SeenRecord {
  record: Fields;
  sighting: Sighting;
}

type Wants = (query: RecordQuery, copy: Copy) => boolean;

/** Parses a collection's copies one at a time, so that a search which stops early costs little. */
export async function* sightings(
  { request, protocol, copies }: Source,
  collection: string,
  wants: Wants,
): AsyncGenerator<Sighting> {
  let opened = 0;
  for (const copy of (await copies?.find((url) => url.startsWith(collection), { anyKey: true })) ?? []) {
    const query = protocol
      .queries({ ...request, url: copy.url })
      .find((each) => each.collection === collection);
    if (!query || !wants(query, copy)) continue;
    if (++opened > MAX_OPENED) return;
    const response = await copy.response();
    const answer = response?.ok && isJson(response) ? await parseAnswer(response) : undefined;
    const listing = answer?.json !== undefined && protocol.unpack(query, answer);
    if (listing) yield { sentAt: copy.sentAt, query, answer, listing };
  }
}

export async function firstSighting(
  source: Source,
  collection: string,
  wants: Wants,
  accepts: (listing: Listing) => unknown = () => true,
): Promise<Sighting | undefined> {
  for await (const sighting of sightings(source, collection, wants))
    if (accepts(sighting.listing)) return sighting;
  return undefined;
}

/** The field that holds the id, as the collection's stored answers have it. */
export async function seenKey(source: Source, collection: string): Promise<string | undefined> {
  return (
    await firstSighting(
      source,
      collection,
      () => true,
      ({ key }) => key,
    )
  )?.listing.key;
}

/** A single record also goes by the id in its URL. */
export function* recordsIn({
  query,
  listing: { records, key },
}: Sighting): Generator<[id: string, record: Fields]> {
  for (const record of records) {
    if (key) yield [textOf(record[key]), record];
    if (query.single) yield [textOf(query.ids?.[0]), record];
  }
}

/**
 * Finds records in the copies that were asked for before the time given with each id. A record's own copy goes before
 * any list, which may only have a summary.
 */
export async function findRecords(
  source: Source,
  { collection, view }: Pick<RecordQuery, 'collection' | 'view'>,
  wanted: ReadonlyMap<string, number>,
): Promise<Map<string, SeenRecord>> {
  const found = new Map<string, SeenRecord>();
  const isOwn = ({ single, ids }: RecordQuery): boolean => !!single && wanted.has(textOf(ids?.[0]));
  for (const isWanted of wanted.size ? [isOwn, ({ single }: RecordQuery) => !single] : []) {
    const wants: Wants = (query) => isWanted(query) && (view === undefined || query.view === view);
    for await (const sighting of sightings(source, collection, wants)) {
      for (const [id, record] of recordsIn(sighting))
        if (!found.has(id) && sighting.sentAt < (wanted.get(id) ?? 0)) found.set(id, { record, sighting });
      if (found.size === wanted.size) return found;
    }
  }
  return found;
}
