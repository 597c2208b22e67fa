import { isObject } from '../../src/core/config/check.js';
import type { Fields, JsonAnswer, Listing } from '../../src/core/records.js';
import type { Layout, Path } from './rest-layout.js';

const TOTAL_HEADERS = ['x-total-count', 'total-count', 'x-total', 'x-wp-total', 'x-pagination-total-count'];
const CONTENT_RANGE = /^([^\d*]*)(?:(\d+)-\d+|\*)\/(\d+|\*)$/;

export function valueAt(json: unknown, path: Path): unknown {
  return path.reduce(
    (parent, name) => (isObject(parent) && Object.hasOwn(parent, name) ? parent[name] : undefined),
    json,
  );
}

/** A copy of `json` with another value at `path`. */
export function withValueAt(json: unknown, [name, ...rest]: Path, value: unknown): unknown {
  if (name === undefined) return value;
  return { ...(json as Fields), [name]: withValueAt(valueAt(json, [name]), rest, value) };
}

export function keyOf(record: unknown, { keys }: Layout): string | undefined {
  return isObject(record) ? keys.find((key) => Object.hasOwn(record, key)) : undefined;
}

/** An object with an id is a record, whatever lists it holds. */
export function listPathOf(json: unknown, layout: Layout): Path | undefined {
  const isList = (path: Path): boolean =>
    Array.isArray(valueAt(json, path)) && !(path.length && keyOf(valueAt(json, path.slice(0, -1)), layout));
  return keyOf(json, layout) ? undefined : layout.lists.find(isList);
}

/** An envelope is told from a record by having no id, and a field that has one. */
export function recordPathOf(json: unknown, layout: Layout): Path {
  if (json === undefined) return layout.record;
  return (!keyOf(json, layout) && layout.records.find((path) => keyOf(valueAt(json, path), layout))) || [];
}

/** The paths that hold counts, the most telling first. */
function countPaths(json: unknown, { totals }: Layout): Path[] {
  // PostgreSQL's drivers give a count as text.
  const isCount = (value: unknown): boolean => typeof value !== 'object' && /^\d+$/.test(`${value}`);
  return isObject(json) ? totals.filter((path) => isCount(valueAt(json, path))) : [];
}

function totalOf({ headers, json }: JsonAnswer, layout: Layout): number | undefined {
  const range = CONTENT_RANGE.exec(headers.get('content-range') ?? '');
  const inBody = countPaths(json, layout).map((path) => valueAt(json, path));
  const counts = [...TOTAL_HEADERS.map((name) => headers.get(name)), range?.[3], ...inBody];
  const total = counts.find((count) => /^\d+$/.test(`${count}`));
  return total === undefined ? undefined : Number(total);
}

/** Some servers number their pages from 0, or page a list unasked. Their links tell. */
function pageOf({ headers, json }: JsonAnswer): Listing['page'] {
  const links = headers.get('link') ?? '';
  const has = (...names: string[]): boolean =>
    names.some(
      (name) => valueAt(json, [name]) || valueAt(json, ['links', name]) || links.includes(`rel="${name}"`),
    );
  if (has('prev', 'previous') || valueAt(json, ['first']) === false) return 'later';
  return has('next', 'next_cursor', 'nextCursor', 'has_more', 'hasMore') ? 'first' : undefined;
}

export function unpackList(answer: JsonAnswer, layout: Layout): Listing | undefined {
  const path = listPathOf(answer.json, layout);
  const records = path && (valueAt(answer.json, path) as unknown[]);
  if (!records?.every(isObject)) return undefined;
  const key = keyOf(records[0], layout);
  if (records.length && !(key && records.every((record) => key in record))) return undefined;
  return { records, key, total: totalOf(answer, layout), page: pageOf(answer) };
}

/** Puts other records in a list's answer, and corrects every count in its headers and body. */
export function packList({ records, total }: Listing, like: JsonAnswer, layout: Layout): JsonAnswer {
  const path = listPathOf(like.json, layout) ?? [];
  const oldTotal = totalOf(like, layout);
  const oldLength = (valueAt(like.json, path) as unknown[]).length;
  const count = total ?? records.length;
  let json = withValueAt(like.json, path, records);
  for (const place of countPaths(like.json, layout)) {
    const old = valueAt(like.json, place);
    if (Number(old) !== oldTotal && Number(old) !== oldLength) continue;
    const corrected = Number(old) === oldTotal ? count : records.length;
    json = withValueAt(json, place, typeof old === 'string' ? `${corrected}` : corrected);
  }

  const headers = new Headers(like.headers);
  for (const name of TOTAL_HEADERS) if (headers.has(name)) headers.set(name, `${count}`);
  if (oldTotal === undefined && total !== undefined) headers.set('x-total-count', `${total}`);
  const [, unit, first = 0, size] = CONTENT_RANGE.exec(headers.get('content-range') ?? '') ?? [];
  const range = records.length ? `${first}-${Number(first) + records.length - 1}` : '*';
  if (size) headers.set('content-range', `${unit}${range}/${size === '*' ? size : count}`);
  return { status: like.status, headers, json };
}
