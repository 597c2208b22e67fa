import { textOf } from '../../src/core/exact-json.js';
import type { Fields, RecordQuery } from '../../src/core/records.js';
import { compareValues } from './record-values.js';

const NOT_FILTERS = /^(select|columns|on_conflict|(.+\.)?(order|limit|offset))$/;
const FILTER = /^(not\.)?([a-z]+)\.(.*)$/s;
const LIST_ITEM = /"((?:[^"\\]|\\.)*)"|[^,]+/gs;
const SIGNS: Record<string, number[]> = { gt: [1], gte: [0, 1], lt: [-1], lte: [-1, 0] };

/** What a URL asks of a table. */
export interface TableUrl extends Pick<RecordQuery, 'collection' | 'admits' | 'compare' | 'page' | 'list'> {
  table: string;
  select: string;
  /** The columns of `select`, if it is a plain list of them. */
  columns: string[] | undefined;
  /** The values that an `eq` or `in` filter on a column allows. */
  valuesOf(column: string): string[] | undefined;
  filterCount: number;
  /** Whether it asks for the first row alone, and not for a page. */
  isFirstOnly: boolean;
}

/** The values of `eq.1` or `in.(1,"a,b")`. */
function valuesIn(filter: string): string[] | undefined {
  if (filter.startsWith('eq.')) return [filter.slice('eq.'.length)];
  const [, list] = /^in\.\((.*)\)$/s.exec(filter) ?? [];
  if (list === undefined) return undefined;
  return [...list.matchAll(LIST_ITEM)].map(([item, quoted]) => quoted?.replace(/\\(.)/gs, '$1') ?? item);
}

/** `undefined` for an operator that only the database can evaluate, such as `like`. */
function holds(value: unknown, operator: string, operand: string): boolean | undefined {
  if (operator === 'neq') return textOf(value) !== operand;
  const allowed = valuesIn(`${operator}.${operand}`);
  if (allowed) return allowed.includes(textOf(value));
  if (!Object.hasOwn(SIGNS, operator)) return undefined;
  const sign = Math.sign(compareValues(value, typeof value === 'number' ? Number(operand) : operand));
  return SIGNS[operator]?.includes(sign);
}

function passes(row: Fields, [column, filter]: [string, string]): boolean | undefined {
  const [, not, operator, operand = ''] = FILTER.exec(filter) ?? [];
  if (!operator || !Object.hasOwn(row, column)) return undefined;
  const value = row[column];
  if (operator === 'is')
    return /^(null|true|false)$/.test(operand) ? (`${value}` === operand) !== !!not : undefined;
  // In SQL, a null passes neither a comparison nor its opposite.
  if (value === null) return false;
  const verdict = typeof value === 'object' ? undefined : holds(value, operator, operand);
  return verdict === undefined ? undefined : verdict !== !!not;
}

/** PostgreSQL sorts a null as the greatest value, unless told otherwise. */
function orderOf(order: string | null): RecordQuery['compare'] {
  const terms = order?.split(',').map((term) => term.split('.'));
  const compareBy = ([column = '', ...words]: string[], one: Fields, other: Fields): number => {
    const nulls = Number(one[column] === null) - Number(other[column] === null);
    if (nulls && words.includes('nullsfirst')) return -nulls;
    if (nulls && words.includes('nullslast')) return nulls;
    return (words.includes('desc') ? -1 : 1) * compareValues(one[column], other[column]);
  };
  return terms && ((one, other) => terms.reduce((found, term) => found || compareBy(term, one, other), 0));
}

export function readTableUrl(url: string): TableUrl {
  const { origin, pathname, searchParams } = new URL(url);
  const filters = [...searchParams].filter(([name]) => !NOT_FILTERS.test(name));
  const select = searchParams.get('select') || '*';
  const isLater = Number(searchParams.get('offset')) > 0;

  function admits(row: Fields): boolean | undefined {
    const verdicts = filters.map((filter) => passes(row, filter));
    return verdicts.includes(false) ? false : verdicts.every(Boolean) || undefined;
  }

  return {
    collection: origin + pathname,
    table: pathname.slice(pathname.lastIndexOf('/') + 1),
    select,
    columns: /^\w+(,\w+)*$/.test(select) ? select.split(',') : undefined,
    valuesOf: (column) =>
      filters.flatMap(([name, filter]) => (name === column ? [valuesIn(filter)] : [])).find(Boolean),
    filterCount: filters.length,
    isFirstOnly: searchParams.get('limit') === '1' && !searchParams.has('offset'),
    list: [...searchParams].filter(([name]) => name !== 'offset').join('&'),
    admits: filters.length ? admits : undefined,
    compare: orderOf(searchParams.get('order')),
    page: isLater ? 'later' : searchParams.has('limit') ? 'first' : undefined,
  };
}
