import { isObject } from '../../src/core/config/check.js';
import { parseJson, textOf } from '../../src/core/exact-json.js';
import type { Fields, RecordQuery } from '../../src/core/records.js';
import { compareValues } from './record-values.js';

const PAGE_NUMBER =
  /^(p|_?page|page_?(number|num|no|index)|current(_?page)?|(page|pagination)\[(number|page)\])$/i;
const OFFSET = /^([_$]?(start(_?(at|index))?|offset|skip)|(page|pagination)\[(offset|start)\])$/i;
const CURSOR =
  /^((next_?)?cursor|marker|(starting_)?after|(ending_)?before|(after|before|last|max)_?id|(page|next|\$skip|continuation)_?token|page\[(cursor|after|before)\])$/i;
const PAGE_SIZE =
  /^([_$]?(end|limit|top|take|size|per_?page|page_?size|max_?results)|(page|pagination)\[(size|limit|pageSize)\])$/i;
const SORT = /^([_$]?(sort|order)(_?by)?|ordering|(sort_?)?(order|dir|direction))$/i;
const VIEW = /^[_$]?(embed|expand|include|populate|fields|select|lang|locale)(\[|$)/i;
const WITHOUT_EFFECT = /^(_|format|api[-_]?version)$/i;
const COMPARISON = /^(.+?)(?:__?|\[\$?)(eq|ne|gte?|lte?)\]?$/;

type Parameter = [name: string, value: string];

/** A URL's path as a collection, and as a record of the collection above it. */
export function addressOf(url: string): { path: string; parent: string; last: string } {
  const path = url.replace(/[?#].*/s, '').replace(/(\.json|\/)$/, '');
  const slash = path.lastIndexOf('/');
  const [parent, last] = [path.slice(0, slash), path.slice(slash + 1)];
  try {
    return { path, parent, last: decodeURIComponent(last) };
  } catch {
    return { path, parent, last };
  }
}

/** Which page a parameter asks for, if it is about pages. */
function pageOf([name, value]: Parameter): RecordQuery['page'] {
  if (CURSOR.test(name)) return value ? 'later' : 'first';
  if (name === 'range' && /^\[\d+,\s*\d+\]$/.test(value)) return value.startsWith('[0,') ? 'first' : 'later';
  if (!/^\d*$/.test(value)) return undefined;
  if (PAGE_NUMBER.test(name)) return Number(value) > 1 ? 'later' : 'first';
  if (OFFSET.test(name)) return Number(value) > 0 ? 'later' : 'first';
  return PAGE_SIZE.test(name) ? 'first' : undefined;
}

/** A parameter's number. */
function numberOf(parameters: Parameter[], name: RegExp): number | undefined {
  const [, value] = parameters.find(([each]) => name.test(each)) ?? [];
  return value ? Number(value) : undefined;
}

/** Some servers are told where a page ends, and not how long it is. */
function pageSizeOf(parameters: Parameter[]): number | undefined {
  const [first, last] = parameters.find(([name]) => name === 'range')?.[1].match(/\d+/g) ?? [];
  if (last) return Number(last) - Number(first) + 1;
  const end = numberOf(parameters, /^[_$]?end$/i);
  return end === undefined ? numberOf(parameters, PAGE_SIZE) : end - (numberOf(parameters, OFFSET) ?? 0);
}

/** Reads `-a,b`, `a:desc`, `a desc`, `["a","DESC"]`, and fields and directions in parameters of their own. */
function orderOf(parameters: Parameter[]): RecordQuery['compare'] {
  const words = parameters.flatMap(([, value]) => value.match(/[^\s,:"[\]]+/g) ?? []);
  const directions = words.filter((word) => /^(asc|desc)$/i.test(word));
  const fields = words.filter((word) => !directions.includes(word));
  if (!fields.length) return undefined;
  const order = fields.map((field, index) => ({
    name: field.replace(/^[-+]/, ''),
    sign: field.startsWith('-') || /^desc$/i.test(directions[index] ?? '') ? -1 : 1,
  }));
  return (one, other) =>
    order.reduce((found, { name, sign }) => found || sign * compareValues(one[name], other[name]), 0);
}

/** `filter={"a":1}` and `filter[a]=1` both say `a=1`, and `a[]=1` does too. */
function spellOut([name, value]: Parameter): Parameter[] {
  const json = name === 'filter' ? parseJson(value) : undefined;
  if (!isObject(json)) return [[name.replace(/^filters?\[([^\]]+)\]/, '$1').replace(/\[\d*\]$/, ''), value]];
  return Object.entries(json).flatMap(([field, values]) =>
    [values].flat().map((each): Parameter => [isObject(each) ? name : field, textOf(each)]),
  );
}

/** `undefined` for a value that one server takes for a match and another does not: `all`, or another case. */
function isAmong(value: unknown, wanted: string[]): boolean | undefined {
  const choices = wanted.flatMap((each) => [each, ...each.split(',')]);
  const spellings = typeof value === 'boolean' ? [`${value}`, `${Number(value)}`] : [textOf(value)];
  if (choices.some((choice) => spellings.includes(choice))) return true;
  const isAlike = choices.some((choice) => choice.toLowerCase() === textOf(value).toLowerCase());
  if (isAlike && typeof value === 'boolean') return true;
  return isAlike || choices.some((choice) => /^(all|any|\*)$/i.test(choice)) ? undefined : false;
}

function passes(record: Fields, name: string, wanted: string[]): boolean | undefined {
  const [, field = name, operator = 'eq'] =
    (Object.hasOwn(record, name) ? null : COMPARISON.exec(name)) ?? [];
  const value = Object.hasOwn(record, field) ? record[field] : undefined;
  if (value === undefined || (typeof value === 'object' && value !== null)) return undefined;
  if (operator === 'eq' || operator === 'ne') {
    const isEqual = isAmong(value, wanted);
    return isEqual === undefined ? undefined : isEqual === (operator === 'eq');
  }
  const sign = compareValues(value, typeof value === 'number' ? Number(wanted[0]) : wanted[0]);
  return sign === 0 ? operator.endsWith('e') : sign > 0 === operator.startsWith('g');
}

function filtersOf(parameters: Parameter[], key: string): Pick<RecordQuery, 'admits' | 'ids'> {
  const filters = new Map<string, string[]>();
  for (const [name, value] of parameters.flatMap(spellOut))
    if (value) filters.set(name, [...(filters.get(name) ?? []), value]);
  if (!filters.size) return {};
  return {
    ids: filters.size === 1 ? filters.get(key)?.flatMap((value) => value.split(',')) : undefined,
    admits(record) {
      const verdicts = [...filters].map(([name, wanted]) => passes(record, name, wanted));
      if (verdicts.includes(false)) return false;
      return verdicts.includes(undefined) ? undefined : true;
    },
  };
}

/** Nothing in `/a/b` says whether it is the list `b` or a record of `a`, so it is read both ways. */
export function queriesOf(url: string, key: string): RecordQuery[] {
  const { path, parent, last } = addressOf(url);
  const parameters = [...new URL(url).searchParams];
  const view = parameters
    .filter(([name]) => VIEW.test(name))
    .sort()
    .join('&');
  const pages = parameters.map(pageOf);
  const isFilter = ([name]: Parameter, index: number): boolean =>
    !pages[index] && ![SORT, VIEW, WITHOUT_EFFECT].some((kind) => kind.test(name));
  const ofWholeList = parameters.filter(([name], index) => !pages[index] && !WITHOUT_EFFECT.test(name));
  const list: RecordQuery = {
    collection: path,
    view,
    page: pages.includes('later') ? 'later' : pages.find(Boolean),
    list: [pageSizeOf(parameters), ...ofWholeList.sort()].join('&'),
    pageNumber: numberOf(parameters, PAGE_NUMBER),
    compare: orderOf(parameters.filter(([name]) => SORT.test(name))),
    ...filtersOf(parameters.filter(isFilter), key),
  };
  return [list, { collection: parent, view, ids: [last], single: true }];
}
