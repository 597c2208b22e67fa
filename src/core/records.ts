import type { AdapterRequest } from './adapter-request.js';

export type RecordId = string | number;
export type Fields = Record<string, unknown>;

/** What a write does to one record. */
export interface RecordChange {
  /** `update` sets the given fields. `merge` does so at every depth, and `null` removes one (RFC 7396). */
  kind: 'create' | 'replace' | 'update' | 'merge' | 'delete';
  /** The collection's URL, with no query and no final slash. The URLs of its lists and records begin with it. */
  collection: string;
  id: RecordId;
  /** The field that holds the id, for when no stored answer shows which it is. */
  key: string;
  fields: Fields;
}

/** What a read asks for. */
export interface RecordQuery {
  collection: string;
  /** Set if it asks for these records and nothing else. It can then be answered from other lists. */
  ids?: RecordId[];
  /** Whether the answer is the one record of `ids`, and not a list. */
  single?: boolean;
  /** Equal for the reads whose records have the same fields. Only those lend each other records. */
  view?: string;
  /** Set if it asks for a part of the list. */
  page?: 'first' | 'later';
  /** Equal for the pages of one list that have one size. A record is then kept off the first page if a stored later one has it. */
  list?: string;
  /** The number that it gives the page. Page 1 is a later one if page 0 of its list is stored. */
  pageNumber?: number;
  /** Whether a record passes the filters, or `undefined` if that cannot be told. A list with no filter has none. */
  admits?(record: Fields): boolean | undefined;
  /** The order that was asked for. */
  compare?(one: Fields, other: Fields): number;
}

/** The records of one answer. */
export interface Listing {
  records: Fields[];
  /** The field that holds the id, if the records show it. */
  key?: string;
  /** How many records there are on all pages, if the answer says. */
  total?: number;
  /** Which page it is, if the answer tells that better than the query. */
  page?: RecordQuery['page'];
}

/** An answer with its body parsed. `json` is `undefined` if there is no body, or it is not JSON. */
export interface JsonAnswer {
  status: number;
  headers: Headers;
  json: unknown;
}

/**
 * How a protocol spells records. The outbox does the rest: it gives out temporary ids and replaces them, and shows
 * waiting and delivered writes in reads. `undefined` from a function leaves that request to the usual rules.
 */
export interface RecordProtocol {
  /**
   * What a write will do; with `answer`, what it did, in the same order. `temporaryId(n)` is the id of the write's
   * nth new record until the answer shows the real one.
   */
  changes(
    request: AdapterRequest,
    temporaryId: (index: number) => string,
    answer?: JsonAnswer,
  ): RecordChange[] | undefined;
  /** What a GET may be asking for. If its URL can be read in several ways, the first that `unpack` accepts holds. */
  queries(request: AdapterRequest): RecordQuery[];
  unpack(query: RecordQuery, answer: JsonAnswer): Listing | undefined;
  /**
   * The reverse of `unpack`. `like` is this read's own answer, or else the stored one of a similar read, and must be
   * left unchanged. For a single record that does not exist, `listing` is empty.
   */
  pack(query: RecordQuery, listing: Listing, like: JsonAnswer | undefined): JsonAnswer | undefined;
  /** The receipt for a write, given its records as they will be. `like` is a stored answer with a single record. */
  receipt(request: AdapterRequest, listing: Listing, like: JsonAnswer | undefined): JsonAnswer | undefined;
  /** For a server that names new records only on request: the replay of a create, changed to ask for their `key`. */
  askForIds?(request: AdapterRequest, key: string): Pick<AdapterRequest, 'url' | 'headers'> | undefined;
}

/** Forms and typed clients send `null`, an empty text or 0 for "no id yet". */
export function isRecordId(value: unknown): value is RecordId {
  return (typeof value === 'string' || typeof value === 'number') && !!value;
}
