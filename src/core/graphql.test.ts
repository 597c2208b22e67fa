import { expect, test } from 'vitest';
import { hasErrors, isQuery } from './graphql.js';

test.each([
  [{ query: '{ mutation }' }, true],
  [{ query: '# mutation\nquery A($a: In = { b: "}" }) @live { a(b: """ } mutation { """) }' }, true],
  [{ query: 'fragment F on T { a } query { ...F }' }, true],
  [{ query: 'query A { a } mutation B { b }', operationName: 'A' }, true],
  [[{ query: '{ a }' }, { query: '{ b }' }], true],
  [{ query: 'query A { a } mutation B { b }', operationName: 'B' }, false],
  [{ query: 'query A { a } mutation B { b }' }, false],
  [{ query: '# query\rmutation query { a }' }, false],
  [{ query: 'fragment F on T { a },mutation{...F}' }, false],
  [{ query: 'subscription { a }' }, false],
  [{ query: '{ a ' }, false],
  [[{ query: '{ a }' }, { query: 'mutation { b }' }], false],
  [{ extensions: { persistedQuery: {} } }, false],
  [[], false],
  [null, false],
])('%j only reads: %s', (body, expected) => {
  expect(isQuery(JSON.stringify(body), 'application/json')).toBe(expected);
});

test('an application/graphql body is the document itself', () => {
  expect(['{ a }', 'mutation { a }'].map((body) => isQuery(body, 'application/graphql'))).toEqual([
    true,
    false,
  ]);
});

test.each([
  ['{"data":{"errors":[1]},"errors":[]}', false],
  ['{"data":{},"errors":[{}]}', true],
  ['[{"data":{}},{"data":null}]', true],
  ['<html>', true],
])('%s has errors: %s', (body, expected) => expect(hasErrors(body)).toBe(expected));
