import { expect, test } from 'vitest';
import { type Gathered, type Job, settle } from './outcome.js';
import { dueInMs, type Item, type StoredSet } from './set.js';

const itemOf = (source: string, copy: string): Item => ({ source, copy, bytes: 1 }) as Item;

/** It was asked to hold a, b and `lacking`. */
const OLD: StoredSet = {
  id: 'old',
  name: 'day',
  owner: undefined,
  urls: ['a', 'b', 'lacking'],
  options: { refreshMs: 3_600_000 },
  items: [itemOf('a', 'old'), itemOf('b', 'old')],
  savedAt: 1000,
};

/** The set after a save in which each URL met this status. */
function after(statuses: Record<string, number>, isRefresh: boolean, old = OLD): StoredSet | undefined {
  const job: Job = { ...OLD, id: 'new', urls: Object.keys(statuses), startedAt: 0, isRefresh };
  const gathered = Object.entries(statuses).map(
    ([url, status]): Gathered =>
      status === 200
        ? { url, missing: [], items: [itemOf(url, 'new')] }
        : { url, missing: [], items: [], failure: { url, reason: 'status', status, message: '' } },
  );
  return settle(job, gathered, old, 2000).set;
}

const copiesIn = (set?: StoredSet) => set?.items.map(({ source, copy }) => `${copy} ${source}`);

test.each([
  ['a failure keeps the old set', { a: 200, b: 500 }, false, ['old a', 'old b']],
  ['so does that of a new URL', { a: 200, c: 500 }, false, ['old a', 'old b']],
  ['a URL that the old set lacks too does not', { a: 200, lacking: 500 }, false, ['new a']],
  ['unless nothing else was saved', { lacking: 500 }, false, ['old a', 'old b']],
  ['a URL that is gone fails a save', { a: 200, b: 404 }, false, ['old a', 'old b']],
  ['but not a refresh', { a: 200, b: 404 }, true, ['new a']],
  ['unless all are gone', { a: 404, b: 404 }, true, ['old a', 'old b']],
  ['an empty list empties the set', {}, false, []],
])('%s', (_title, statuses, isRefresh, copies) => {
  expect(copiesIn(after(statuses, isRefresh))).toEqual(copies);
});

test.each([
  [404, ['new c']],
  [403, ['new c']],
  [401, ['old a', 'old b']],
  [408, ['old a', 'old b']],
  [429, ['old a', 'old b']],
  [503, ['old a', 'old b']],
])('after the same URL has met %i in two saves, the set holds %j', (status, copies) => {
  const statuses = { c: 200, d: status };
  expect(copiesIn(after(statuses, false, after(statuses, false)))).toEqual(copies);
});

test('a URL that was refused last time still keeps the old set when it meets a passing error', () => {
  const refused = after({ a: 200, b: 403 }, false);
  expect(copiesIn(after({ a: 200, b: 503 }, false, refused))).toEqual(['old a', 'old b']);
});

test('a set is due by its age, five minutes after a failure, and when the clock has been set back', () => {
  expect(dueInMs(OLD, 601_000)).toBe(3_000_000);
  expect(dueInMs(OLD, 4e6)).toBe(0);
  expect(dueInMs({ ...OLD, failedAt: 4e6 }, 4e6)).toBe(300_000);
  expect(dueInMs(OLD, 0)).toBe(0);
  expect(dueInMs({ ...OLD, options: {} }, 4e6)).toBe(Infinity);
});
