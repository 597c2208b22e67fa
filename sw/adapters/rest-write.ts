import type { AdapterRequest } from '../../src/core/adapter.js';
import { isObject } from '../../src/core/config/check.js';
import { parseJsonBody, textOf } from '../../src/core/exact-json.js';
import { isLoginUrl } from '../../src/core/html/login-page.js';
import {
  type Fields,
  isRecordId,
  type JsonAnswer,
  type RecordChange,
  type RecordId,
} from '../../src/core/records.js';
import { isTemporaryId } from '../../src/core/temporary-id.js';
import { idFrom } from './record-values.js';
import { keyOf, recordPathOf, valueAt } from './rest-envelope.js';
import { type Layout, type LayoutOptions, layoutOf } from './rest-layout.js';
import { addressOf } from './rest-url.js';

/** A larger body is an upload, not a record. */
const MAX_BODY_BYTES = 1e6;
const KINDS: Record<string, RecordChange['kind']> = {
  POST: 'create',
  PUT: 'replace',
  PATCH: 'update',
  DELETE: 'delete',
};
const LOOKS_LIKE_ID = /^(\d+|[\da-f-]{24,36})$/i;
const SECRET_FIELD = /pass_?(word|phrase|code)|passwd|card_?number|^(cv[cv]|pin)$/i;
const SESSION_PATH = /\/((log|sign)[-_]?(out|off)|token|auth|authenticate|refresh)$/i;

/** `fetch` labels a string as text/plain unless told otherwise, and many apps leave it at that. */
export function bodyOf({ headers, body }: AdapterRequest): Fields | undefined {
  const mayBeJson = /json|^text\/plain/i.test(headers.get('content-type') ?? '');
  const json = mayBeJson ? parseJsonBody(body, MAX_BODY_BYTES) : undefined;
  return isObject(json) ? json : undefined;
}

/** Rails sends `{ post: {} }`, and JSON:API `{ data: {} }`. */
export function sentPathOf(body: Fields | undefined, { sentRecords }: Layout): string[] {
  const isWrapped = Object.keys(body ?? {}).length === 1;
  return (isWrapped && sentRecords.find((path) => isObject(valueAt(body, path)))) || [];
}

/** A receipt that looks like success would tell the app that it is signed in. */
function changesSession(url: string, body: Fields | undefined): boolean {
  const { path } = addressOf(url);
  const hasPassword = (): boolean => /password/i.test(JSON.stringify(body ?? {}));
  return isLoginUrl(url) || SESSION_PATH.test(path) || (/\/sessions?$/.test(path) && hasPassword());
}

export function isRecordWrite(request: AdapterRequest): boolean {
  const { method, url } = request;
  // A request that the GraphQL adapter cannot read is no record either.
  if (addressOf(url).last === 'graphql') return false;
  const body = Object.hasOwn(KINDS, method) ? bodyOf(request) : undefined;
  return (method === 'DELETE' || !!body) && !changesSession(url, body);
}

/** The collection and the record that a write's URL names. Some servers take the id as a parameter: `/things?id=7`. */
function targetOf({ method, url }: AdapterRequest, key = 'id'): { collection: string; id?: string } {
  const { path, parent, last } = addressOf(url);
  if (LOOKS_LIKE_ID.test(last) || isTemporaryId(last)) return { collection: parent, id: last };
  if (method === 'POST') return { collection: path };
  const [id, another] = new URL(url).searchParams.getAll(key);
  return id && !another ? { collection: path, id } : { collection: parent, id: last };
}

export function intendedChange(
  request: AdapterRequest,
  temporaryId: string,
  options: LayoutOptions,
): RecordChange {
  const { headers } = request;
  const { collection, id } = targetOf(request, options.idField);
  // Some servers take an edit as a POST to the record.
  const method = request.method === 'POST' && id !== undefined ? 'PATCH' : request.method;
  const layout = layoutOf(addressOf(collection).last, options);
  const body = method === 'DELETE' ? {} : bodyOf(request);
  const sent = valueAt(body, sentPathOf(body, layout)) as Fields;
  const key = options.idField ?? ('_id' in sent ? '_id' : 'id');
  const isDeep = method === 'PATCH' && /merge-patch|vnd\.api/.test(headers.get('content-type') ?? '');
  const newId = isRecordId(sent[key]) ? sent[key] : temporaryId;
  const kind = isDeep ? 'merge' : (KINDS[method] as RecordChange['kind']);
  return { kind, collection, key, id: id ?? newId, fields: sent };
}

/** The id of a new record that the answer does not show. A 202's `Location` is that of a job (RFC 9110, section 15.3.3). */
function newIdIn({ status, json, headers }: JsonAnswer, collection: string): RecordId | undefined {
  // MongoDB's and MySQL's drivers report it so, and small servers pass that on.
  const reported = valueAt(json, ['insertedId']) ?? valueAt(json, ['insertId']);
  if (isRecordId(reported)) return reported;
  const { last } = addressOf(headers.get('location') ?? '');
  return last && last !== addressOf(collection).last && status !== 202 ? idFrom(last) : undefined;
}

/** Servers answer with the record, with its id alone, with a `Location`, or with nothing. */
export function appliedChange(intended: RecordChange, answer: JsonAnswer, layout: Layout): RecordChange {
  // This is kept on the device for days, and no read would have shown it.
  const sent = Object.fromEntries(
    Object.entries(intended.fields).filter(([name]) => !SECRET_FIELD.test(name)),
  );
  const change = { ...intended, fields: sent };
  const json = Array.isArray(answer.json) && answer.json.length === 1 ? answer.json[0] : answer.json;
  const record = valueAt(json, recordPathOf(json, layout)) as Fields;
  const key = keyOf(record, layout);
  const id = key && record[key];
  const isCreate = change.kind === 'create';
  if (!key || !(isRecordId(id) || id === 0))
    return isCreate ? { ...change, id: newIdIn(answer, change.collection) ?? change.id } : change;
  const isOfAnother = !isCreate && LOOKS_LIKE_ID.test(`${change.id}`) && textOf(id) !== change.id;
  if (isOfAnother) return change;
  const isWhole = Object.keys(sent).some((name) => name !== key && name in record);
  return { ...change, key, id: isCreate ? id : change.id, fields: isWhole ? record : { ...sent, ...record } };
}
