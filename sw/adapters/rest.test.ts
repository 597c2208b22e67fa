import fc from 'fast-check';
import { expect, test } from 'vitest';
import { rest } from './rest.js';

const seeded = { seed: 1, numRuns: 300 };
const API = 'https://app.test/api';
const { claims, records: protocol } = rest().adapter;

function request(method, path, body = undefined, type = 'application/json') {
  const text = typeof body === 'string' ? body : JSON.stringify(body);
  const bytes = text === undefined ? undefined : new TextEncoder().encode(text).buffer;
  return {
    method,
    url: API + path,
    headers: new Headers({ 'content-type': type }),
    body: bytes,
    navigation: false,
  };
}
const answer = (json, headers = {}) => ({ status: 200, headers: new Headers(headers), json });
const listQuery = (query = '') => protocol.queries(request('GET', `/posts?${query}`))[0];
const changeOf = (write, given = undefined) => protocol.changes(write, () => 'tmp', given)[0];

test.each([
  ['POST', '/posts/', { a: 1 }, { kind: 'create', id: 'tmp', fields: { a: 1 } }],
  ['POST', '/posts', { id: null }, { kind: 'create', id: 'tmp' }],
  ['POST', '/posts', { id: 0 }, { kind: 'create', id: 'tmp' }],
  ['POST', '/posts?draft=1', { _id: 'own' }, { kind: 'create', id: 'own', key: '_id' }],
  ['POST', '/posts.json', { post: { a: 1 } }, { kind: 'create', fields: { a: 1 } }],
  ['POST', '/posts/7', { a: 1 }, { kind: 'update', id: '7' }],
  ['PUT', '/posts/a%20b/', { a: 1 }, { kind: 'replace', id: 'a b' }],
  ['PATCH', '/posts/100%', { a: 1 }, { kind: 'update', id: '100%' }],
  ['DELETE', '/posts/7', undefined, { kind: 'delete', id: '7' }],
  ['DELETE', '/posts?id=7', undefined, { kind: 'delete', id: '7' }],
  ['DELETE', '/posts/7?id=8', undefined, { kind: 'delete', id: '7' }],
])('%s %s with %j is read', (method, path, body, expected) => {
  expect(changeOf(request(method, path, body))).toMatchObject({ ...expected, collection: `${API}/posts` });
});

test('logins, GraphQL, forms, JSON Patch and navigations are not its own', () => {
  const others = [
    request('POST', '/login', {}),
    request('POST', '/graphql', { query: 'mutation {' }),
    request('POST', '/oauth/token', {}),
    request('POST', '/sessions', { user: { password: 'a' } }),
    request('POST', '/posts', 'a=1', 'application/x-www-form-urlencoded'),
    request('PATCH', '/posts/1', [{ op: 'remove' }], 'application/json-patch+json'),
    { ...request('GET', '/posts'), navigation: true },
  ];
  expect(others.filter(claims)).toEqual([]);
});

test.each([
  [answer({ id: 5, a: 2 }), { id: 5, fields: { id: 5, a: 2 } }],
  [answer({ id: 5 }), { id: 5, fields: { id: 5, a: 1 } }],
  [answer({ ok: true, data: { _id: 'x', a: 1 } }), { id: 'x', key: '_id' }],
  [answer({ post: { postId: 5 } }), { id: 5, key: 'postId' }],
  [answer(undefined, { location: '/api/posts/5/' }), { id: 5, fields: { a: 1 } }],
  [answer({ ok: true }, { location: '/api/posts' }), { id: 'tmp' }],
  [{ ...answer(undefined, { location: '/api/jobs/5' }), status: 202 }, { id: 'tmp' }],
  [answer({ success: true, result: { id: 5, a: 1 } }), { id: 5 }],
  [answer([{ id: 5 }]), { id: 5, fields: { id: 5, a: 1 } }],
  [answer({ acknowledged: true, insertedId: 'x' }), { id: 'x', fields: { a: 1 } }],
])("a create's real id is found in %j", (given, expected) => {
  expect(changeOf(request('POST', '/posts', { a: 1 }), given)).toMatchObject(expected);
});

test("what an edit did leaves out the password that was sent, and another record's fields", () => {
  const write = request('PATCH', '/posts/7', { a: 1, newPassword: 'x' });
  for (const json of [undefined, { id: 99, a: 2 }])
    expect(changeOf(write, answer(json)).fields).toEqual({ a: 1 });
});

test('whatever it claims has a change and a receipt with the sent fields, whatever the answer is', () => {
  const body = fc.oneof(
    fc.string(),
    fc.json({ maxDepth: 2 }),
    fc.object({ maxDepth: 2, key: fc.constantFrom('id', 'data', 'post', 'a') }),
  );
  fc.assert(
    fc.property(
      fc.constantFrom('POST', 'PUT', 'PATCH', 'DELETE'),
      fc.webPath(),
      body,
      fc.jsonValue(),
      (method, path, sent, json) => {
        const write = request(method, `/posts${path}`, sent);
        if (!claims(write)) return;
        const { fields, key } = changeOf(write);
        const like = answer({ id: 1 });
        expect(protocol.receipt(write, { records: [fields], key }, like).json).toMatchObject(fields);
        expect(changeOf(write, answer(json)).collection).toBe(changeOf(write).collection);
      },
    ),
    seeded,
  );
});

const ENVELOPES = [
  (rows, total) => answer(rows, { 'x-total-count': total }),
  (rows, total) =>
    answer(rows, { 'content-range': `posts ${rows.length ? `0-${rows.length - 1}` : '*'}/${total}` }),
  (data, total) => answer({ data, meta: { total, perPage: 9 } }),
  (results, count) => answer({ count, results }),
  (posts, total) => answer({ posts, total, count: posts.length }),
  (items, totalCount) => answer({ code: 0, data: { items, totalCount } }),
  (content, totalElements) => answer({ content, totalElements, first: true }),
  (posts, totalElements) => answer({ _embedded: { posts }, page: { totalElements } }),
  (value, count) => answer({ '@odata.count': count, value }),
  (data, items) => answer({ first: 1, items, data }),
  (rows, total) => answer({ rows, total: `${total}` }),
  (results, total_results) => answer({ results, total_results }),
  (list, total) => answer({ code: 0, data: { list, total } }),
  (result, totalRecords) => answer({ success: true, result, totalRecords }),
  (items, total) => answer({ result: { items, total } }),
];

test('a list that is unpacked and packed with other records is what the server would send for those', () => {
  const rows = fc.array(fc.record({ id: fc.nat(), total: fc.nat() }, { noNullPrototype: true }), {
    maxLength: 4,
  });
  const plain = ({ json, headers }) => [json, [...headers]];
  fc.assert(
    fc.property(
      fc.constantFrom(...ENVELOPES),
      rows,
      rows,
      fc.integer({ min: 5, max: 9 }),
      (wrap, before, after, total) => {
        const stored = wrap(before, total);
        expect(protocol.unpack(listQuery(), stored)).toMatchObject({ records: before, total });
        expect(plain(protocol.pack(listQuery(), { records: after, total: total + 1 }, stored))).toEqual(
          plain(wrap(after, total + 1)),
        );
        expect(plain(stored)).toEqual(plain(wrap(before, total)));
      },
    ),
    seeded,
  );
});

test.each([
  ['blog-posts', 'blogPosts', 'blogPost'],
  ['blog-posts', 'blog_posts', 'blog_post'],
  ['addresses', 'addresses', 'address'],
  ['courses', 'courses', 'course'],
])('/%s may have its list in %s, and a record in %s', (name, plural, singular) => {
  const [list] = protocol.queries(request('GET', `/${name}`));
  expect(protocol.unpack(list, answer({ [plural]: [{ id: 1 }] }))?.records).toEqual([{ id: 1 }]);
  expect(changeOf(request('POST', `/${name}`, { a: 1 }), answer({ [singular]: { id: 5 } })).id).toBe(5);
});

test('any JSON is a list, a record or neither, and what is unpacked packs to the same', () => {
  const key = fc.constantFrom('id', 'data', 'items', 'posts', 'post', 'meta', '__proto__');
  fc.assert(
    fc.property(
      fc.anything({ key, maxDepth: 3, values: [fc.constantFrom('a', 0.5, null)] }),
      fc.constantFrom('', '/1'),
      (json, path) => {
        const readings = protocol.queries(request('GET', `/posts${path}`)).flatMap((query) => {
          const listing = protocol.unpack(query, answer(json));
          return listing ? [protocol.pack(query, listing, answer(json)).json] : [];
        });
        expect(readings.length).toBeLessThan(2);
        for (const packed of readings) expect(JSON.stringify(packed)).toBe(JSON.stringify(json));
      },
    ),
    seeded,
  );
});

test('a single record has the envelope of a stored one, of the option, or of the write', () => {
  const listing = { records: [{ id: 7 }], key: 'id' };
  const [, single] = protocol.queries(request('GET', '/posts/7'));
  const wrapping = rest({ recordField: 'result.one' }).adapter.records;
  const receipt = (of, body, like = undefined) =>
    of.receipt(request('PUT', '/posts/7', body), listing, like).json;
  expect(receipt(protocol, { post: {} })).toEqual({ id: 7 });
  expect(receipt(protocol, { data: {} })).toEqual({ data: { id: 7 } });
  expect(receipt(protocol, {}, answer({ post: { id: 1 } }))).toEqual({ post: { id: 7 } });
  expect([receipt(wrapping, {}), wrapping.pack(single, listing).json]).toEqual(
    Array(2).fill({ result: { one: { id: 7 } } }),
  );
});

test('options name an id and an envelope that are not common, and a wrong one is refused', () => {
  const { records } = rest({ idField: 'sku', listField: 'found.hits', totalField: 'found.n' }).adapter;
  const stored = answer({ found: { hits: [{ sku: 'a' }], n: 4 } });
  expect(records.unpack(listQuery(), stored)).toMatchObject({ key: 'sku', total: 4 });
  expect(protocol.unpack(listQuery(), stored)).toBeUndefined();
  expect(() => rest({ id: 'sku' })).toThrow('rest.id is not an option. Use one of: idField');
});

test.each([
  ['state=open', true],
  ['state=done&state=open', true],
  ['state=done,open&q=', true],
  ['filter={"state":["done"]}', false],
  ['filter[state]=done&q=x', false],
  ['views_gte=10&views__lt=11&state_ne=done', true],
  ['views[gt]=10', false],
  ['state=open&q=x', undefined],
  ['tags=a', undefined],
  ['state=all', undefined],
  ['state=OPEN', undefined],
  ['done=0', true],
  ['done=False', true],
  ['done=1', false],
  ['constructor=a', undefined],
])('the filter %s gives %s', (query, expected) => {
  expect(listQuery(query).admits({ state: 'open', views: 10, tags: ['a'], done: false })).toBe(expected);
});

test.each([
  ['_start=0&_end=10', 'first'],
  ['_start=10&_end=20', 'later'],
  ['page=1', 'first'],
  ['page[number]=2', 'later'],
  ['range=[0,9]', 'first'],
  ['current=2&pageSize=10', 'later'],
  ['pageIndex=2', 'later'],
  ['pageNum=2', 'later'],
  ['p=2', 'later'],
  ['startAt=50&maxResults=50', 'later'],
  ['last_id=7', 'later'],
  ['$skiptoken=abc', 'later'],
  ['limit=5&cursor=abc', 'later'],
  ['_embed=author&_=1', undefined],
])('%s asks for the page %s, and is no filter', (query, page) => {
  expect([listQuery(query).page, listQuery(query).admits]).toEqual([page, undefined]);
});

test.each([
  ['_start=0&_end=10&a=1', 'a=1&_start=10&_end=20', '_start=0&_end=25&a=1'],
  ['range=[0,9]', 'range=[10,19]', 'range=[0,24]'],
  ['limit=10', 'page=2&limit=10', 'page=2&limit=10&sort=a'],
])('%s and %s are pages of one list, and %s is not', (...queries) => {
  const [one, same, other] = queries.map((query) => listQuery(query).list);
  expect([same === one, other === one]).toEqual([true, false]);
});

test('a page that links to an earlier one is a later page, whatever its number', () => {
  for (const given of [
    answer({ content: [], first: false }),
    answer([], { link: '</posts?page=0>; rel="prev"' }),
  ])
    expect(protocol.unpack(listQuery('page=1'), given).page).toBe('later');
});

test.each([
  '_sort=a&_order=DESC',
  'sort=-a',
  'sort=["a","DESC"]',
  'sort=a,desc',
  'ordering=-a,id',
  'sortBy=a&sortOrder=desc',
  '$orderby=a desc',
])('%s puts the greatest first, and before it what the server has yet to fill in', (query) => {
  expect([{ a: 9 }, {}, { a: 10 }].sort(listQuery(query).compare)).toEqual([{}, { a: 10 }, { a: 9 }]);
});

test('any query can be read, and applied to any record', () => {
  const name = fc.oneof(
    fc.constantFrom('filter', 'sort', 'range', 'page', 'id', 'a', 'a_gte', '__proto__'),
    fc.string(),
  );
  const record = fc.dictionary(name, fc.jsonValue({ maxDepth: 1 }));
  fc.assert(
    fc.property(
      fc.array(fc.tuple(name, fc.oneof(name, fc.json({ maxDepth: 2 })))),
      record,
      record,
      (parameters, one, other) => {
        const { admits, compare, collection } = listQuery(`${new URLSearchParams(parameters)}`);
        expect(collection).toBe(`${API}/posts`);
        expect([true, false, undefined]).toContain(admits?.(one));
        if (compare) expect(Math.sign(compare(one, other)) + Math.sign(compare(other, one))).toBeCloseTo(0);
      },
    ),
    seeded,
  );
});
