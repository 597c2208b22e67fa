import fc from 'fast-check';
import { expect, test } from 'vitest';
import { postgrest } from './postgrest.js';

const TABLE = 'https://db.test/rest/v1/todos';
const OBJECT = { accept: 'application/vnd.pgrst.object+json' };
const { adapter } = postgrest();
const { records } = adapter;
const temporaryId = (index) => `new-${index}`;

function request(method, query = '', body = undefined, headers = {}, table = TABLE) {
  return {
    method,
    url: table + query,
    headers: new Headers({ ...(body && { 'content-type': 'application/json' }), ...headers }),
    body: body && new TextEncoder().encode(typeof body === 'string' ? body : JSON.stringify(body)).buffer,
    navigation: false,
  };
}

const answer = (json, headers = {}, status = 200) => ({ status, json, headers: new Headers(headers) });
const changes = (...args) =>
  records.changes(request(...args), temporaryId)?.map(({ kind, id }) => `${kind} ${id}`);
const queryOf = (query, headers) => records.queries(request('GET', query, undefined, headers))[0];

test('tables are claimed, and logins, files and records by path are not', () => {
  const claims = (method, path, body) => adapter.claims(request(method, path, body, {}, 'https://db.test'));
  expect([claims('GET', '/todos'), claims('POST', '/todos', {}), claims('DELETE', '/todos?id=eq.1')]).toEqual(
    [true, true, true],
  );
  for (const path of ['/auth/v1/token?grant_type=password', '/storage/v1/object/a', '/rpc/login', '/todos/7'])
    expect(claims('POST', path, {}), path).toBe(false);
});

test('a write changes the rows that its key picks, and no others are guessed', () => {
  expect(changes('POST', '', [{ a: 1 }, { id: 'own' }])).toEqual(['create new-0', 'create own']);
  expect(changes('PATCH', '?owner=eq.me&id=eq.7', { a: 1 })).toEqual(['update 7']);
  expect(changes('DELETE', '?id=in.(1,"a,b")')).toEqual(['delete 1', 'delete a,b']);
  expect(changes('POST', '', { id: 7 }, { prefer: 'resolution=merge-duplicates' })).toEqual(['create 7']);
  for (const unknown of [
    ['PATCH', '?done=eq.false', { a: 1 }],
    ['DELETE', '?id=not.eq.7'],
    ['POST', '?on_conflict=title', { title: 'a' }, { prefer: 'resolution=merge-duplicates' }],
    ['POST', '', { id: 7 }, { prefer: 'resolution=ignore-duplicates' }],
    ['POST', '', { a: 1 }, { prefer: 'tx=rollback' }],
    ['POST', '', { a: 1 }, {}, 'https://db.test/rpc/add'],
    ['POST', '', '{"a":'],
  ]) {
    expect(changes(...unknown), JSON.stringify(unknown)).toBeUndefined();
    expect(adapter.receipt(request(...unknown), { id: 'w' }).body).toBeNull();
  }
});

test('each table may have a key of its own, and a wrong option is refused', () => {
  const own = postgrest({ idField: { todos: 'todo_id' } }).adapter.records;
  expect(own.changes(request('DELETE', '?todo_id=eq.3'), temporaryId)).toMatchObject([
    { key: 'todo_id', id: '3' },
  ]);
  expect(() => postgrest({ idField: { todos: 3 } })).toThrow(/postgrest\.idField\.todos/);
});

test('a receipt has the shape that Prefer and Accept ask for', () => {
  const row = { id: 'new-0', title: 'a' };
  const receipt = (...args) => records.receipt(request(...args), { records: [row] });
  const prefer = 'count=exact, return=representation';
  expect(receipt('POST', '', row)).toMatchObject({ status: 201, json: undefined });
  expect(receipt('PATCH', '?id=eq.1', row)).toMatchObject({ status: 204, json: undefined });
  expect(receipt('POST', '?select=*', row, { prefer }).json).toEqual([row]);
  const single = receipt('POST', '?select=title', row, { prefer, ...OBJECT });
  expect([single.json, single.headers.get('content-range')]).toEqual([{ title: 'a' }, '*/1']);
});

test('real ids are read from rows or from Location, and a replay asks for them if it would get neither', () => {
  const ids = (body, given) =>
    records.changes(request('POST', '', body), temporaryId, given).map(({ id }) => id);
  expect(ids([{}, {}], answer([{ id: 4 }, { id: 5 }]))).toEqual([4, 5]);
  expect(ids({}, answer(undefined, { location: '/todos?id=eq.4' }))).toEqual([4]);
  expect(ids([{}, {}], answer([{ id: 5 }]))).toEqual(['new-0', 'new-1']);

  const asking = records.askForIds(
    request('POST', '', {}, { prefer: 'return=minimal, missing=default' }),
    'id',
  );
  expect([asking.url, asking.headers.get('prefer')]).toEqual([
    `${TABLE}?select=id`,
    'missing=default, return=representation',
  ]);
  expect(
    records.askForIds(request('POST', '', {}, { prefer: 'return=representation' }), 'id'),
  ).toBeUndefined();
});

test('an update by key that changed no row is refused', () => {
  const judge = (query, range) =>
    adapter.judge(request('PATCH', query, {}), answer(undefined, { 'content-range': range }));
  expect([judge('?id=eq.1', '*/*'), judge('?id=eq.1', '0-0/*'), judge('?done=is.true', '*/*')]).toEqual([
    'refused',
    undefined,
    undefined,
  ]);
});

test('a single object that is gone gets the 406 that clients know', () => {
  expect(records.pack(queryOf('?id=eq.1', OBJECT), { records: [] })).toMatchObject({
    status: 406,
    json: { code: 'PGRST116' },
  });
});

test('rows sort as in PostgreSQL, with nulls last unless told otherwise', () => {
  const sorted = (order) =>
    [{ n: 2 }, { n: null }, { n: 10 }].sort(queryOf(`?order=${order}`).compare).map(({ n }) => n);
  expect(['n', 'n.desc', 'n.asc.nullsfirst', 'n.desc.nullslast'].map(sorted)).toEqual([
    [2, 10, null],
    [null, 10, 2],
    [null, 2, 10],
    [10, 2, null],
  ]);
});

test('a comparison and its opposite divide all rows but those with a null', () => {
  const sql = { eq: (a, b) => a === b, neq: (a, b) => a !== b, gt: (a, b) => a > b, lte: (a, b) => a <= b };
  const small = fc.integer({ min: -12, max: 12 });
  fc.assert(
    fc.property(fc.constantFrom(...Object.keys(sql)), fc.option(small), small, (operator, n, operand) => {
      const admits = (not) => queryOf(`?n=${not}${operator}.${operand}`).admits({ n });
      const wanted = sql[operator](n, operand);
      expect([admits(''), admits('not.')]).toEqual(n === null ? [false, false] : [wanted, !wanted]);
    }),
    { seed: 1 },
  );
});

test('any quoted text in a list of keys is read back as it was', () => {
  fc.assert(
    fc.property(fc.array(fc.string({ unit: 'grapheme' }), { minLength: 1 }), (ids) => {
      const list = ids.map((id) => `"${id.replace(/["\\]/g, '\\$&')}"`).join();
      expect(queryOf(`?${new URLSearchParams({ id: `in.(${list})` })}`).ids).toEqual(ids);
    }),
    { seed: 1 },
  );
});

test('no query or body makes the adapter throw', () => {
  const methods = fc.constantFrom('POST', 'PATCH', 'PUT', 'DELETE');
  const name = fc.oneof(fc.constantFrom('id', 'order', 'select', '__proto__'), fc.string());
  const parameters = fc.array(fc.tuple(name, fc.stringMatching(/^(not\.|eq\.|in\.\(|is\.|gt\.|.){0,5}$/)));
  fc.assert(
    fc.property(methods, parameters, fc.oneof(fc.json(), fc.string()), (method, pairs, body) => {
      const query = `?${new URLSearchParams(pairs)}`;
      expect([true, false, undefined]).toContain(queryOf(query).admits?.({ id: 1 }));
      for (const { collection } of records.changes(request(method, query, body), temporaryId, answer([{}])) ??
        [])
        expect(collection).toBe(TABLE);
    }),
    { seed: 1 },
  );
});
