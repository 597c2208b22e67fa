import fc from 'fast-check';
import { expect, test } from 'vitest';
import { changedList } from './list.js';
import { withoutListedCreates } from './lost-answers.js';
import { changed, newerFields } from './record.js';

const seeded = { seed: 1, numRuns: 500 };
const change = (kind, id, fields = {}) => ({ kind, id, fields, key: 'id', collection: '/things' });
const idsOf = ({ records }) => records.map(({ id }) => id);
const byRank = (one, other) => one.rank - other.rank || `${one.id}`.localeCompare(`${other.id}`);

const content = fc.record({ state: fc.constantFrom('open', 'done'), rank: fc.nat(9) });
const scenario = fc.record({
  stored: fc.array(content, { maxLength: 8 }),
  steps: fc.array(
    fc.tuple(fc.constantFrom('create', 'replace', 'update', 'merge', 'delete'), fc.nat(), content),
    { maxLength: 10 },
  ),
  filter: fc.constantFrom('none', 'readable', 'unreadable'),
  pageSize: fc.constantFrom(1, 3, Infinity),
});

/** Runs the steps on a model of the server. Gives its records before and after, and the steps as changes. */
function play({ stored, steps }) {
  const before = stored.map((fields, index) => ({ id: index + 1, ...fields }));
  const server = new Map(before.map((record) => [record.id, record]));
  const changes = steps.flatMap(([kind, pick, fields], index) => {
    const id = kind === 'create' ? `new-${index}` : [...server.keys()][pick % server.size];
    if (id === undefined) return [];
    const sent = /update|merge/.test(kind) ? { state: fields.state } : fields;
    if (kind === 'delete') server.delete(id);
    else server.set(id, { ...server.get(id), ...sent, id });
    return change(kind, id, kind === 'delete' ? {} : sent);
  });
  return { before, after: [...server.values()], changes };
}

/** Each page as the server gave it before the steps, with the steps laid over it. */
function pagesOf(given) {
  const { before, after, changes } = play(given);
  const matches = ({ state }) => given.filter === 'none' || state === 'open';
  const admits = { readable: matches, unreadable: () => undefined }[given.filter];
  const all = before.filter(matches).sort(byRank);
  const known = new Map(before.map((record) => [`${record.id}`, record]));
  const size = Math.min(given.pageSize, 99);
  const pages = Array.from({ length: Math.max(1, Math.ceil(all.length / size)) }, (_, index) => {
    const listing = { records: all.slice(index * size, (index + 1) * size), key: 'id', total: all.length };
    const query = { collection: '/things', admits, compare: byRank, page: index ? 'later' : 'first' };
    return changedList(structuredClone(listing), query, changes, known);
  });
  return { pages, after, expected: after.filter(matches).sort(byRank) };
}

test('no record is in a list twice, across all its pages, and none that is deleted or out of date is in it', () => {
  fc.assert(
    fc.property(scenario, (given) => {
      const { pages, after } = pagesOf(given);
      const ids = pages.flatMap(idsOf);
      expect(new Set(ids).size).toBe(ids.length);
      for (const record of pages.flatMap(({ records }) => records)) expect(after).toContainEqual(record);
    }),
    seeded,
  );
});

test('where the filter can be read, the pages hold what the server will, in order, and each has the true count', () => {
  fc.assert(
    fc.property(
      scenario.filter(({ filter }) => filter !== 'unreadable'),
      (given) => {
        const { pages, expected } = pagesOf(given);
        expect(pages.flatMap(({ records }) => records).sort(byRank)).toEqual(expected);
        for (const { records, total } of pages)
          expect([records, total]).toEqual([[...records].sort(byRank), expected.length]);
      },
    ),
    seeded,
  );
});

test('where it cannot, every new record is on the first page, and a whole list counts what it shows', () => {
  fc.assert(
    fc.property(scenario, (given) => {
      const { pages, after } = pagesOf({ ...given, filter: 'unreadable' });
      for (const { id } of after) if (typeof id === 'string') expect(idsOf(pages[0])).toContain(id);
      if (pages.length === 1) expect(pages[0].total).toBe(pages[0].records.length);
    }),
    seeded,
  );
});

test('changes that a whole list has already leave it as it is', () => {
  fc.assert(
    fc.property(scenario, (given) => {
      const { after, changes } = play(given);
      const listing = { records: after, key: 'id', total: after.length };
      expect(changedList(listing, { collection: '/things' }, changes)).toEqual(listing);
    }),
    seeded,
  );
});

const list = { records: [{ id: 1, title: 'Apple pie' }], key: 'id', total: 1 };

test("a filter or an order that the server's own list contradicts is not used", () => {
  const changes = [
    change('update', 1, { title: 'Apple tart' }),
    change('create', 2, { title: 'Apple cake' }),
  ];
  expect(idsOf(changedList(list, { admits: ({ title }) => title === 'Apple' }, changes))).toEqual([1, 2]);
  const unsorted = { records: [{ id: 5 }, { id: 3 }], key: 'id' };
  expect(idsOf(changedList(unsorted, { compare: (one, other) => one.id - other.id }, changes))).toEqual([
    5, 3, 2,
  ]);
});

test('a PUT adds a record only under an id of its own, and one to a slug changes the record that it names', () => {
  const after = (id, fields) => changedList(list, {}, [change('replace', id, fields)]);
  expect(after('b', { id: 'b' })).toMatchObject({ records: [{ id: 1 }, { id: 'b' }], total: 2 });
  expect(after('order', { ids: [1] })).toEqual(list);
  expect(after('apple-pie', { id: 1, title: 'Pie' }).records).toEqual([{ id: 1, title: 'Pie' }]);
});

test('a create that may have been applied takes at most one listed record for its own', () => {
  const changes = [
    change('create', 'a', { title: 'Apple pie', secret: 1 }),
    change('create', 'b', { title: 'Apple pie' }),
    change('update', 'a', { hot: true }),
  ];
  const shown = (mayBeApplied, accountedFor) =>
    changedList(
      list,
      {},
      withoutListedCreates(changes, () => mayBeApplied, list, accountedFor),
    );
  expect(shown(true, [])).toMatchObject({ records: [{ id: 1, hot: true }, { id: 'b' }], total: 2 });
  expect([idsOf(shown(false, [])), idsOf(shown(true, [1]))]).toEqual(Array(2).fill([1, 'a', 'b']));
});

test('a merge patch reaches into objects and removes nulls, and no field reaches a prototype', () => {
  const patch = JSON.parse('{"a":{"b":null,"c":2},"__proto__":{"x":1}}');
  const result = changed({ id: 1, a: { b: 1, d: 3 } }, change('merge', 1, patch), 'id');
  expect(JSON.stringify(result)).toBe('{"id":1,"a":{"d":3,"c":2},"__proto__":{"x":1}}');
  expect(result.x).toBeUndefined();
});

test("a newer list's summary does not replace a record's own fields", () => {
  const record = {
    title: 'Old',
    text: 'A text that is far too long for a list',
    author: { id: 1 },
    due: null,
  };
  const summary = { title: 'New', text: 'A text that is far too long…', author: 1, due: 5, extra: 1 };
  expect(newerFields(record, summary)).toEqual({ title: 'New', due: 5 });
});
