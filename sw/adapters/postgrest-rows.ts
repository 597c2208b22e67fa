import type { AdapterRequest } from '../../src/core/adapter.js';
import { isObject } from '../../src/core/config/check.js';
import { parseJsonBody } from '../../src/core/exact-json.js';
import {
  type Fields,
  isRecordId,
  type JsonAnswer,
  type RecordChange,
  type RecordQuery,
} from '../../src/core/records.js';
import { readTableUrl } from './postgrest-url.js';
import { idFrom } from './record-values.js';

/** A larger body is an import, not an edit. */
const MAX_BODY_BYTES = 1e6;
const OBJECT_TYPE = 'application/vnd.pgrst.object+json';

/** How a request wants its rows. */
export interface Shape {
  columns: string[] | undefined;
  /** One row as an object, in place of an array. */
  asObject: boolean;
}

export interface TableQuery extends RecordQuery, Shape {
  key: string;
  isFirstOnly: boolean;
}

/** The value of one of a request's preferences (RFC 7240), such as `return`. */
export function preferenceOf({ headers }: Pick<AdapterRequest, 'headers'>, name: string): string | undefined {
  return new RegExp(`(?:^|,)\\s*${name}=([\\w-]+)`).exec(headers.get('prefer') ?? '')?.[1];
}

export function shapeOf({ url, headers }: AdapterRequest): Shape {
  return {
    columns: readTableUrl(url).columns,
    asObject: /vnd\.pgrst\.object/.test(headers.get('accept') ?? ''),
  };
}

/** A body holds one row, or an array of them. */
export function rowsIn(json: unknown): Fields[] | undefined {
  const rows = Array.isArray(json) ? json : [json];
  return rows.every(isObject) ? rows : undefined;
}

export function sentRows({ body }: AdapterRequest): Fields[] | undefined {
  return rowsIn(parseJsonBody(body, MAX_BODY_BYTES));
}

export function selected(rows: Fields[], { columns }: Shape): Fields[] {
  if (!columns) return rows;
  return rows.map((row) =>
    Object.fromEntries(columns.flatMap((name) => (name in row ? [[name, row[name]]] : []))),
  );
}

/** The answer that PostgREST would give with these rows. */
export function answerWith(rows: Fields[], shape: Shape, status = 200): JsonAnswer {
  const headers = new Headers({ 'content-type': shape.asObject ? OBJECT_TYPE : 'application/json' });
  const shown = selected(rows, shape);
  if (!shape.asObject || rows.length === 1)
    return { status, headers, json: shape.asObject ? shown[0] : shown };
  const details = `The result contains ${rows.length} rows`;
  const json = { code: 'PGRST116', message: 'Exactly one row was asked for', details, hint: null };
  return { status: 406, headers: new Headers({ 'content-type': 'application/json' }), json };
}

/** Only an update says in Content-Range how many rows it has changed. */
export function changedNoRow({ method }: AdapterRequest, { headers }: Pick<JsonAnswer, 'headers'>): boolean {
  return method === 'PATCH' && !!headers.get('content-range')?.startsWith('*');
}

/** An insert that may meet an existing row says what becomes of that row only if it merges by the key. */
function insertsKnownRows(request: AdapterRequest, rows: Fields[], key: string): boolean {
  const resolution = preferenceOf(request, 'resolution');
  if (resolution === undefined) return true;
  const byKey = (new URL(request.url).searchParams.get('on_conflict') ?? key) === key;
  const hasKey = (row: Fields): boolean => isRecordId(row[key]);
  return resolution === 'merge-duplicates' ? byKey || rows.every(hasKey) : byKey && !rows.some(hasKey);
}

/** What a write will do. `undefined` if that cannot be told, as for one that picks its rows by other columns. */
export function intendedChanges(
  request: AdapterRequest,
  key: string,
  temporaryId: (index: number) => string,
): RecordChange[] | undefined {
  const { method } = request;
  const { collection, valuesOf } = readTableUrl(request.url);
  const rows = method === 'DELETE' ? [{}] : sentRows(request);
  if (!rows || preferenceOf(request, 'tx') === 'rollback') return undefined;
  if (method === 'PATCH' || method === 'DELETE') {
    const kind = method === 'PATCH' ? 'update' : 'delete';
    return valuesOf(key)?.map((id) => ({ kind, collection, key, id, fields: rows[0] ?? {} }));
  }
  // A PUT is an upsert of one row, which holds its key.
  if (!insertsKnownRows(request, rows, key)) return undefined;
  return rows.map((fields, index) => {
    const id = fields[key];
    return { kind: 'create', collection, key, id: isRecordId(id) ? id : temporaryId(index), fields };
  });
}

/** Inserted rows come back in the order in which they were sent. With `return=headers-only`, Location has the key. */
export function appliedChanges(changes: RecordChange[], { json, headers }: JsonAnswer): RecordChange[] {
  const rows = rowsIn(json) ?? [];
  return changes.map((change, index) => {
    const { kind, key } = change;
    if (kind === 'delete') return change;
    const inOrder = rows.length === changes.length && (kind === 'create' || rows.length === 1);
    const row = inOrder ? rows[index] : undefined;
    const located = new URLSearchParams(headers.get('location')?.split('?')[1])
      .get(key)
      ?.replace(/^eq\./, '');
    const id = row?.[key] ?? (changes.length === 1 && located ? idFrom(located) : undefined);
    return {
      ...change,
      id: kind === 'create' && isRecordId(id) ? id : change.id,
      fields: { ...change.fields, ...row },
    };
  });
}
