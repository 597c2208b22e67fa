import type { Adapter, AdapterRequest } from '../../src/core/adapter.js';
import { fields, isObject, optional, text } from '../../src/core/config/check.js';
import { parseJsonBody } from '../../src/core/exact-json.js';
import type { Extension } from '../../src/core/extension.js';
import { isLoginUrl } from '../../src/core/html/login-page.js';
import {
  type Fields,
  isRecordId,
  type JsonAnswer,
  type RecordChange,
  type RecordProtocol,
} from '../../src/core/records.js';
import { isTemporaryId } from '../../src/core/temporary-id.js';
import {
  keyOf,
  type Layout,
  type LayoutOptions,
  layoutOf,
  listPathOf,
  packList,
  recordPathOf,
  unpackList,
  valueAt,
  withValueAt,
} from './rest-envelope.js';
import { addressOf, queriesOf } from './rest-url.js';

export type RestOptions = LayoutOptions;

/** A larger body is an upload, not a record. */
const MAX_BODY_BYTES = 1e6;
const KINDS: Record<string, RecordChange['kind']> = {
  POST: 'create',
  PUT: 'replace',
  PATCH: 'update',
  DELETE: 'delete',
};
const LOOKS_LIKE_ID = /^(\d+|[\da-f-]{24,36})$/i;
const SESSION_PATH = /\/((log|sign)[-_]?(out|off)|token|auth|authenticate|refresh)$/i;

function answerOf(json: unknown, status = 200): JsonAnswer {
  return { status, headers: new Headers({ 'content-type': 'application/json' }), json };
}

/** `fetch` labels a string as text/plain unless told otherwise, and many apps leave it at that. */
function bodyOf({ headers, body }: AdapterRequest): Fields | undefined {
  const mayBeJson = /json|^text\/plain/i.test(headers.get('content-type') ?? '');
  const json = mayBeJson ? parseJsonBody(body, MAX_BODY_BYTES) : undefined;
  return isObject(json) ? json : undefined;
}

/** Rails sends `{ post: {} }`, and JSON:API `{ data: {} }`. */
function sentPathOf(body: Fields | undefined, { records }: Layout): string[] {
  const isWrapped = Object.keys(body ?? {}).length === 1;
  return (isWrapped && records.find((path) => isObject(valueAt(body, path)))) || [];
}

function claims(request: AdapterRequest): boolean {
  const { method, url, navigation } = request;
  if (navigation || method === 'GET') return !navigation;
  // A receipt that looks like success would tell the app that it is signed in.
  if (!Object.hasOwn(KINDS, method) || isLoginUrl(url) || SESSION_PATH.test(addressOf(url).path))
    return false;
  return method === 'DELETE' || !!bodyOf(request);
}

function intendedChange(request: AdapterRequest, temporaryId: string, options: RestOptions): RecordChange {
  const { url, headers } = request;
  const { path, parent, last } = addressOf(url);
  // Some servers take an edit as a POST to the record.
  const isToRecord = LOOKS_LIKE_ID.test(last) || isTemporaryId(last);
  const method = request.method === 'POST' && isToRecord ? 'PATCH' : request.method;
  const collection = method === 'POST' ? path : parent;
  const layout = layoutOf(addressOf(collection).last, options);
  const body = method === 'DELETE' ? {} : bodyOf(request);
  const sent = valueAt(body, sentPathOf(body, layout)) as Fields;
  const key = options.idField ?? ('_id' in sent ? '_id' : 'id');
  const isDeep = method === 'PATCH' && /merge-patch|vnd\.api/.test(headers.get('content-type') ?? '');
  const newId = isRecordId(sent[key]) ? sent[key] : temporaryId;
  const kind = isDeep ? 'merge' : (KINDS[method] as RecordChange['kind']);
  return { kind, collection, key, id: method === 'POST' ? newId : last, fields: sent };
}

/** A segment of a URL does not say whether the id is a number. Digits usually are. */
function idFrom(segment: string): string | number {
  return /^[1-9]\d{0,14}$/.test(segment) ? Number(segment) : segment;
}

/** Servers answer with the record, with its id alone, with a `Location`, or with nothing. */
function appliedChange(change: RecordChange, { json, headers }: JsonAnswer, layout: Layout): RecordChange {
  const record = valueAt(json, recordPathOf(json, layout)) as Fields;
  const key = keyOf(record, layout);
  const id = key && record[key];
  const isCreate = change.kind === 'create';
  if (!key || !(isRecordId(id) || id === 0)) {
    const location = isCreate && addressOf(headers.get('location') ?? '').last;
    const isNew = location && location !== addressOf(change.collection).last;
    return isNew ? { ...change, id: idFrom(location) } : change;
  }
  const isWhole = Object.keys(change.fields).some((name) => name !== key && name in record);
  return {
    ...change,
    key,
    id: isCreate ? id : change.id,
    fields: isWhole ? record : { ...change.fields, ...record },
  };
}

function protocolOf(options: RestOptions): RecordProtocol {
  const layoutFor = ({ collection }: { collection: string }): Layout =>
    layoutOf(addressOf(collection).last, options);

  return {
    changes(request, temporaryId, answer) {
      const change = intendedChange(request, temporaryId(0), options);
      return [answer && change.kind !== 'delete' ? appliedChange(change, answer, layoutFor(change)) : change];
    },
    queries: ({ url }) => queriesOf(url, options.idField ?? 'id'),
    unpack(query, answer) {
      const layout = layoutFor(query);
      if (!query.single) return unpackList(answer, layout);
      const record = valueAt(answer.json, recordPathOf(answer.json, layout));
      const isList = listPathOf(answer.json, layoutOf(`${query.ids?.[0]}`, options));
      return isObject(record) && !isList ? { records: [record], key: keyOf(record, layout) } : undefined;
    },
    pack(query, listing, like) {
      const layout = layoutFor(query);
      if (!query.single) return packList(listing, like ?? answerOf([]), layout);
      const [record] = listing.records;
      if (!record) return answerOf({ message: 'Not found' }, 404);
      return {
        ...(like ?? answerOf({})),
        json: withValueAt(like?.json, recordPathOf(like?.json, layout), record),
      };
    },
    receipt(request, { records: [record], key }, like) {
      const change = intendedChange(request, '', options);
      const layout = layoutFor(change);
      // The last segment of `/api/settings` is no id.
      const id = /\d/.test(`${change.id}`) ? { [key ?? change.key]: idFrom(`${change.id}`) } : {};
      // A server that is sent `{ data }` answers that way, and one that is sent `{ post }` need not.
      const isInData = !like && sentPathOf(bodyOf(request), layout).join() === 'data';
      const path = isInData ? ['data'] : recordPathOf(like?.json, layout);
      return answerOf(withValueAt({}, path, { ...id, ...record }), change.kind === 'create' ? 201 : 200);
    },
  };
}

/**
 * The adapter for JSON collections at `/things` and `/things/:id`. Offline, a write is answered with its record, and
 * shows in every later read.
 *
 * @example
 * createWorker({ routes: [{ match: '/api/', cache: 'network-first', outbox: true }], use: [rest()] }).listen();
 */
export function rest(options: RestOptions = {}): Extension {
  const name = optional(text);
  const checked = fields(options, 'rest', {
    idField: name,
    listField: name,
    totalField: name,
    recordField: name,
  });
  const adapter: Adapter = { name: 'rest', guesses: true, claims, records: protocolOf(checked) };
  return { adapter };
}
