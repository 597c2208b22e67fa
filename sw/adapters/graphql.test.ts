import fc from 'fast-check';
import { buildSchema, graphql } from 'graphql';
import { describe, expect, test } from 'vitest';
import { answerTo, jsonRequest } from '../../e2e/support/exchanges.js';
import { graphqlAdapter as adapter } from './graphql.js';

const SEEDED = { seed: 1, numRuns: 200 };
const HASH = { persistedQuery: { version: 1, sha256Hash: 'abc' } };

const post = (body, changes = {}) =>
  jsonRequest({ url: '/api', body: typeof body === 'string' ? body : JSON.stringify(body), ...changes });
const get = (parameters, path = '/api') =>
  jsonRequest({ method: 'GET', url: `${path}?${new URLSearchParams(parameters)}`, body: '' });
const answer = (request, json, status = 200) =>
  answerTo(request, typeof json === 'string' ? json : JSON.stringify(json), {
    status,
    type: 'application/json',
  });

async function upload(operations, fileBytes = 1) {
  const form = new FormData();
  form.set('operations', JSON.stringify(operations));
  form.set('map', '{"0":["variables.file"]}');
  form.set('0', new Blob([new Uint8Array(fileBytes)]), 'a.bin');
  const encoded = new Response(form);
  return { ...post('', { type: encoded.headers.get('content-type') }), body: await encoded.arrayBuffer() };
}

/** What becomes of a POST offline. */
function handling(request) {
  if (!adapter.claims(request)) return 'unclaimed';
  const read = adapter.read(request);
  if (read?.key !== undefined && !read.unsure) return 'read';
  return adapter.queues(request) ? 'queued' : 'only sent';
}

test.each([
  [{ query: '# mutation\n{ mutation }' }, 'read'],
  [{ operationName: 'A', query: 'query A { a } mutation B { b }', variables: null }, 'read'],
  [[{ query: '{ a }' }, { query: '{ b }' }], 'read'],
  [{ query: 'query A { a } mutation B { b }', operationName: 'B' }, 'queued'],
  [{ query: 'mutation { a }', extensions: HASH }, 'queued'],
  [[{ query: '{ a }' }, { query: 'mutation { b }' }], 'queued'],
  [{ query: 'mutation { logInteraction signInvoice }' }, 'queued'],
  [{ query: 'query A { a } mutation B { b }' }, 'only sent'],
  [{ query: 'query A { a }', operationName: 'B' }, 'only sent'],
  [{ query: 'subscription { a }' }, 'only sent'],
  [{ extensions: HASH }, 'only sent'],
  [[{ query: 'mutation { a }' }, { extensions: HASH }], 'only sent'],
  [{ query: 'mutation { token: signInWithPassword(password: "x") }' }, 'only sent'],
  [{ query: 'red shoes' }, 'unclaimed'],
  [{ query: '{ a }', title: 'A saved query' }, 'unclaimed'],
  [{ documentId: '7' }, 'unclaimed'],
  ['{"query":"{ a }"', 'unclaimed'],
  [[], 'unclaimed'],
])('%j is %s', (body, expected) => expect(handling(post(body))).toBe(expected));

test('at /graphql, other parameters and the ids of documents are understood', () => {
  const bodies = [{ id: 'Name', query: '{ a }' }, { documentId: 'sha256:1' }, { title: 'x' }];
  expect(bodies.map((body) => handling(post(body, { url: '/graphql' })))).toEqual([
    'read',
    'only sent',
    'unclaimed',
  ]);
  expect(handling(post('mutation { a }', { type: 'application/graphql' }))).toBe('queued');
});

test('a query that is posted as a form, as jQuery does by default, is not queued', () => {
  const form = (query, url) =>
    post(`${new URLSearchParams({ query })}`, { url, type: 'application/x-www-form-urlencoded' });
  const forms = [form('{ a }', '/graphql'), form('mutation { a }', '/graphql'), form('{ a }', '/saved')];
  expect(forms.map((request) => adapter.claims(request) && [adapter.queues(request)])).toEqual([
    [false],
    [true],
    false,
  ]);
});

test('a request past 1 MB or a depth of 64 is left to the usual rules, but the files of an upload do not count', async () => {
  const sized = (length) => post({ query: '{ a }', variables: { text: 'x'.repeat(length) } });
  const nested = (depth) => post(`{"query":"{ a }","variables":${'['.repeat(depth)}${']'.repeat(depth)}}`);
  expect([sized(999_000), sized(1e6), nested(63), nested(64)].map(handling)).toEqual([
    'read',
    'unclaimed',
    'read',
    'unclaimed',
  ]);
  expect(adapter.queues(await upload({ query: 'mutation ($file: Upload!) { put(file: $file) }' }, 2e6))).toBe(
    true,
  );
  expect(adapter.queues(await upload({ query: 'query ($file: Upload!) { scan(file: $file) }' }))).toBe(false);
});

test('no body makes it throw', () => {
  const parameter = fc.oneof(fc.jsonValue(), fc.constantFrom('{ a }', 'mutation { a }', HASH));
  const names = ['query', 'operationName', 'variables', 'extensions', 'id'];
  const operation = fc.dictionary(fc.constantFrom(...names), parameter);
  const body = fc.oneof(operation, fc.array(operation), fc.jsonValue(), fc.string());
  const property = fc.property(body, fc.oneof(fc.json(), fc.string()), (sent, text) => {
    const request = post(sent, { url: '/graphql' });
    if (handling(request) !== 'queued') return;
    expect(adapter.receipt(request, { id: '1' }).ok).toBe(true);
    expect(adapter.judge(request, answer(request, text))).toBe('in-doubt');
    expect(adapter.remainder(request, answer(request, text))).toBeUndefined();
  });
  fc.assert(property, { ...SEEDED, numRuns: 1000 });
});

describe('reads', () => {
  test('a persisted query has one key, by GET or POST and with or without its text', () => {
    const [hashOnly, withText] = [{}, { query: '{ a }' }].map((more) =>
      adapter.read(post({ ...more, variables: { n: 1 }, extensions: HASH })),
    );
    const byGet = (n) =>
      adapter.read(get({ extensions: JSON.stringify(HASH), variables: `{"n":${n}}`, tenant: 'x' }));
    expect([hashOnly.unsure, withText.unsure, hashOnly.key]).toEqual([true, false, withText.key]);
    expect(byGet(1).batch.reads).toEqual([{ url: 'https://app.test/api?tenant=x', key: withText.key }]);
    expect(byGet(2).batch.reads[0].key).not.toBe(withText.key);
  });

  test('a query has the same key in a batch as alone', () => {
    const queries = [{ query: '{ a }' }, { query: '{ b }', variables: { c: ',' } }];
    expect(adapter.read(post(queries)).batch.reads.map(({ key }) => key)).toEqual(
      queries.map((query) => adapter.read(post(query)).key),
    );
  });

  test('only an answer to a query, with data and no errors, replaces a copy', () => {
    const replaces = (query, json, status = 200) =>
      adapter.replaces(get({ query }), answer(get({ query }), json, status));
    expect(replaces('{ a }', { data: { a: 1 } })).toBe(true);
    expect(replaces('{ a }', { data: { a: 1 }, errors: [{}] })).toBe(false);
    expect(replaces('{ a }', '<html>')).toBe(false);
    expect(replaces('{ a }', undefined, 400)).toBe(false);
    expect(replaces('{ a }', undefined, 401)).toBeUndefined();
    expect(replaces('mutation { a }', { data: { a: 1 } })).toBe(false);
    expect(replaces('query A { a } query B { b }', { data: { a: 1 } })).toBe(false);
  });
});

describe('mutations', () => {
  test("a receipt has null for each of the mutation's fields, and an error for a query", async () => {
    const query = 'mutation { one: add { id } ...F } fragment F on Mutation { remove }';
    const [receipt, other] = await adapter.receipt(post([{ query }, { query: '{ a }' }]), { id: '7' }).json();
    expect(receipt).toEqual({ data: { one: null, remove: null }, extensions: { holdfast: { queued: '7' } } });
    expect(Object.keys(other)).toEqual(['errors']);
  });

  const schema = buildSchema(`type Query { a: Int } type Note { broken: Int! }
    type Mutation { save: Int, saveQuietly: Int, saveAndBreak: Note, fail: Int, failHard: Int! }`);
  const field = fc.constantFrom(
    'save',
    'saveQuietly',
    'saveAndBreak { broken }',
    'fail',
    'failHard',
    'unknown',
  );
  const mutation = fc
    .uniqueArray(field, { minLength: 1 })
    .map((fields) => ({ query: `mutation { ${fields} }` }));

  async function execute({ query }) {
    let saved = false;
    const save = (result) => () => {
      saved = true;
      return result;
    };
    const fail = () => Promise.reject(new Error('No'));
    const rootValue = {
      save: save(1),
      saveQuietly: save(null),
      saveAndBreak: save({}),
      fail,
      failHard: fail,
    };
    return { result: await graphql({ schema, source: query, rootValue }), saved };
  }

  test('against graphql-js: refused means that nothing was saved, and what was applied is never left', async () => {
    const seen = new Set();
    const property = fc.asyncProperty(fc.array(mutation, { minLength: 1, maxLength: 3 }), async (batch) => {
      const runs = await Promise.all(batch.map(execute));
      const request = post(batch);
      const answered = answer(
        request,
        runs.map(({ result }) => result),
      );
      const failed = batch.filter((_, index) => runs[index].result.errors);
      const verdict = adapter.judge(request, answered);
      seen.add(verdict);
      expect(verdict === 'applied').toBe(!failed.length);
      if (verdict === 'refused') expect(runs.some(({ saved }) => saved)).toBe(false);
      const left = adapter.remainder(request, answered);
      expect(left && JSON.parse(left.body)).toEqual(failed.length % batch.length ? failed : undefined);
    });
    await fc.assert(property, SEEDED);
    expect(seen).toEqual(new Set(['applied', 'refused', 'in-doubt']));
  });

  test.each([
    [200, { errors: [{}] }, 'refused'],
    [400, { errors: [{}] }, 'refused'],
    [200, { data: { add: null }, errors: [{ path: ['add'] }] }, 'refused'],
    [200, { data: { add: { id: 1 } }, errors: [{}] }, 'in-doubt'],
    [500, { data: { add: { id: 1 } }, errors: [{}] }, 'in-doubt'],
    [200, { data: { add: 1 }, errors: [] }, 'applied'],
    [200, undefined, 'in-doubt'],
    [401, { errors: [{}] }, undefined],
    [429, { errors: [{}] }, undefined],
    [503, { errors: [{}] }, undefined],
  ])('%i with %j is %s', (status, json, expected) => {
    const request = post({ query: 'mutation { add }' });
    expect(adapter.judge(request, answer(request, json, status))).toBe(expected);
  });
});
