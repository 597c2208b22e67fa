import type { Adapter, AdapterRead, AdapterRequest } from '../../src/core/adapter.js';
import { fields, isObject, optional, record, text } from '../../src/core/config/check.js';
import { isJsonLike } from '../../src/core/content-type.js';
import type { Extension } from '../../src/core/extension.js';
import { isLoginUrl } from '../../src/core/html/login-page.js';
import type { Fields, JsonAnswer, RecordProtocol } from '../../src/core/records.js';
import { records as recordsFeature } from '../add-ons/records.js';
import { singleReads } from '../add-ons/single-reads.js';
import {
  answerWith,
  appliedChanges,
  changedNoRow,
  intendedChanges,
  preferenceOf,
  rowsIn,
  selected,
  shapeOf,
  type TableQuery,
} from './postgrest-rows.js';
import { readTableUrl } from './postgrest-url.js';
import { packList, unpackList } from './rest-envelope.js';
import { layoutOf } from './rest-layout.js';

export interface PostgrestOptions {
  /** The column that is the primary key, or that of each table where it is not `id`. */
  idField?: string | Record<string, string>;
}

/** Supabase serves these beside its tables. */
const OTHER_SERVICES = /\/(auth|storage|functions|realtime|graphql)\/v1(\/|$)/;
/** What a read's key says already, and what only writes and retries carry. */
const IGNORED_HEADERS = [
  'accept',
  'accept-profile',
  'prefer',
  'content-type',
  'content-profile',
  'x-retry-count',
];

function claims({ method, url, headers, navigation }: AdapterRequest): boolean {
  const { pathname, search } = new URL(url);
  if (navigation || !/\/[^\d/.][^/.]*$/.test(pathname) || OTHER_SERVICES.test(pathname)) return false;
  if (method === 'GET' || method === 'HEAD') return true;
  if (method === 'DELETE') return !!search;
  // A receipt that looks like success would tell the app that it is signed in.
  return isJsonLike({ headers }) && (method === 'POST' ? !isLoginUrl(url) : !!search);
}

/** Older servers send no Vary, though one URL has an answer for each of these. */
function read({ method, headers }: AdapterRequest): AdapterRead | undefined {
  if (method === 'POST') return undefined;
  const asked = ['accept', 'accept-profile', 'prefer', 'range'].map((name) => headers.get(name));
  return { key: JSON.stringify(asked), ignoreHeaders: IGNORED_HEADERS };
}

/** The answer to a write, as its Prefer and Accept ask for it. */
function receiptWith(request: AdapterRequest, rows: Fields[]): JsonAnswer {
  const isInsert = request.method === 'POST';
  const receipt =
    preferenceOf(request, 'return') === 'representation'
      ? answerWith(rows, shapeOf(request), isInsert ? 201 : 200)
      : { status: isInsert ? 201 : 204, headers: new Headers(), json: undefined };
  if (preferenceOf(request, 'count')) receipt.headers.set('content-range', `*/${rows.length}`);
  return receipt;
}

function protocolOf(keyOf: (url: string) => string): RecordProtocol {
  const layoutFor = (key: string) => layoutOf('', { idField: key });
  const isTable = (url: string): boolean => !/\/rpc\/[^/]+$/.test(new URL(url).pathname);

  return {
    changes(request, temporaryId, answer) {
      const changes = isTable(request.url)
        ? intendedChanges(request, keyOf(request.url), temporaryId)
        : undefined;
      if (!answer || !changes) return changes;
      return changedNoRow(request, answer) ? [] : appliedChanges(changes, answer);
    },
    queries(request): TableQuery[] {
      const { url, headers } = request;
      if (!isTable(url) || /csv|geo\+json|pgrst\.plan/.test(headers.get('accept') ?? '')) return [];
      const { select, page, valuesOf, filterCount, ...asked } = readTableUrl(url);
      const key = keyOf(url);
      const ids = filterCount === 1 ? valuesOf(key) : undefined;
      const [, first] = /^(\d+)-/.exec(headers.get('range') ?? '') ?? [];
      const ranged = first && (Number(first) ? 'later' : 'first');
      return [{ ...asked, view: select, page: ranged || page, ids, key, ...shapeOf(request) }];
    },
    unpack: ({ key }: TableQuery, answer) =>
      unpackList({ ...answer, json: rowsIn(answer.json) }, layoutFor(key)),
    pack(query: TableQuery, all, like) {
      // After `limit(1)`, `single()` and `maybeSingle()` take a second row for an error.
      const listing = query.isFirstOnly ? { ...all, records: all.records.slice(0, 1) } : all;
      if (query.asObject || !Array.isArray(like?.json)) {
        const answer = answerWith(listing.records, query);
        const { length } = listing.records;
        answer.headers.set('content-range', `${length ? `0-${length - 1}` : '*'}/${listing.total ?? length}`);
        return answer;
      }
      return packList({ ...listing, records: selected(listing.records, query) }, like, layoutFor(query.key));
    },
    receipt: (request, { records }) => receiptWith(request, records),
    askForIds(request, key) {
      const url = new URL(request.url);
      const headers = new Headers(request.headers);
      const { columns } = readTableUrl(request.url);
      const getsRows = preferenceOf(request, 'return') === 'representation';
      if (getsRows && (!columns || columns.includes(key))) return undefined;
      const others = (headers.get('prefer') ?? '')
        .split(/\s*,\s*/)
        .filter((each) => /^(?!return=)./.test(each));
      headers.set('prefer', [...others, 'return=representation'].join(', '));
      url.searchParams.set('select', [...(getsRows ? (columns ?? []) : []), key].join());
      return { url: url.href, headers };
    },
  };
}

/**
 * The adapter for PostgREST, and so for Supabase's tables. Offline, a write is answered as its `Prefer` asks, and
 * shows in every later read.
 *
 * @example
 * createWorker({ routes: [{ match: '/rest/v1/', cache: 'network-first', outbox: true }], use: [postgrest()] }).listen();
 */
export function postgrest(options: PostgrestOptions = {}): Extension {
  const { idField } = fields(options, 'postgrest', {
    idField: optional(
      (value, path) => (isObject(value) ? record(text)(value, path) : text(value, path)),
      'id',
    ),
  });
  const byTable = new Map(isObject(idField) ? Object.entries(idField) : []);
  const keyOf = (url: string): string =>
    typeof idField === 'string' ? idField : (byTable.get(readTableUrl(url).table) ?? 'id');
  const records = protocolOf(keyOf);

  const adapter: Adapter = {
    name: 'postgrest',
    guesses: true,
    claims,
    read,
    records,
    // Which rows a function or another filter will touch is not known, so the client gets no data and no error.
    receipt: (request) =>
      records.changes(request, String)?.length ? undefined : new Response(null, { status: 202 }),
    // The row is gone, or a policy hides it. PostgREST calls that a success.
    judge: (request, answer) =>
      changedNoRow(request, answer) && records.changes(request, String)?.length ? 'refused' : undefined,
  };
  return { adapter, brings: [singleReads(), recordsFeature()] };
}
