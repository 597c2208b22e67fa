import { expect, test } from 'vitest';
import { compare } from './compare.js';

const print = (value: unknown) => (typeof value === 'string' ? value : JSON.stringify(value));

function outcome(method: string, base: unknown, sent: unknown, theirs: unknown, type = 'application/json') {
  const { kind, body } = compare({ method, type, text: print(sent) }, print(base), print(theirs));
  return kind === 'clashing' || kind === 'applied' ? kind : [kind, body];
}

const note = { id: 1, title: 'a', text: 'a' };
const theirs = { ...note, text: 'b' };

test.each<[string, Parameters<typeof outcome>, unknown]>([
  ['a PUT takes their fields', ['PUT', note, { ...note, title: 'c' }, theirs], { ...theirs, title: 'c' }],
  [
    'a PUT that has no id gets none',
    ['PUT', note, { title: 'c', text: 'a' }, theirs],
    { title: 'c', text: 'b' },
  ],
  ['a patch stays a patch', ['PATCH', note, { title: 'c' }, theirs], { title: 'c' }],
  [
    'a field that a patch only repeats',
    ['PATCH', note, { title: 'c', text: 'a' }, theirs],
    { title: 'c', text: 'b' },
  ],
  [
    'a merge patch removes',
    ['PATCH', note, { title: null }, theirs, 'application/merge-patch+json'],
    { title: null },
  ],
  [
    "the answer's envelope",
    ['PUT', { data: note }, { ...note, title: 'c' }, { data: theirs }],
    { ...theirs, title: 'c' },
  ],
  [
    "the body's envelope",
    ['PATCH', note, { note: { title: 'c', text: 'a' } }, theirs],
    { note: { title: 'c', text: 'b' } },
  ],
  [
    'times that both sides set, and a version number',
    [
      'PUT',
      { a: 1, b: 1, updatedAt: 1, version: 1 },
      { a: 2, b: 1, updatedAt: 2, version: 1 },
      { a: 1, b: 3, updatedAt: 3, version: 2 },
    ],
    { a: 2, b: 3, updatedAt: 2, version: 2 },
  ],
  [
    'numbers that a double cannot hold',
    ['PUT', '{"a":1,"n":1}', '{"a":2,"n":1}', '{"a":1,"n":9007199254740993}'],
    '{"a":2,"n":9007199254740993}',
  ],
])('merges: %s', (_name, given, body) => {
  expect(outcome(...given)).toEqual(['mergeable', print(body)]);
});

test.each<[string, Parameters<typeof outcome>]>([
  ['one field', ['PATCH', note, { text: 'c' }, theirs]],
  ["one field, in the answer's envelope", ['PATCH', { data: note }, { text: 'c' }, { data: theirs }]],
  ["one field, in the body's envelope", ['PATCH', note, { note: { text: 'c' } }, theirs]],
  [
    'one field, under another spelling',
    ['PATCH', { id: 1, fullName: 'a' }, { full_name: 'c' }, { id: 1, fullName: 'b' }],
  ],
  ['one list', ['PATCH', { tags: [1] }, { tags: [1, 2] }, { tags: [3, 1] }]],
  ['a field that we remove', ['PUT', note, { id: 1, title: 'a' }, theirs]],
  ['a deleted record', ['DELETE', note, undefined, theirs]],
  ['a JSON Patch', ['PATCH', note, [{ op: 'remove', path: '/title' }], theirs]],
  ['a form', ['PUT', note, 'title=c', theirs, 'application/x-www-form-urlencoded']],
  ['plain text', ['PUT', 'a', 'c', 'b', 'text/plain']],
  ['an unknown base', ['PATCH', undefined, { title: 'c' }, theirs]],
  ['a record past the depth limit', ['PUT', note, `${'{"a":'.repeat(99)}1${'}'.repeat(99)}`, theirs]],
])('clashes: %s', (_name, given) => {
  expect(outcome(...given)).toBe('clashing');
});

test('an edit that the server has is applied, and its bookkeeping alone is no change', () => {
  expect(outcome('PUT', note, { title: 'c', text: 'a' }, { ...theirs, title: 'c', updated_at: 2 })).toBe(
    'applied',
  );
  expect(outcome('PUT', 'a', 'c', 'c', 'text/plain')).toBe('applied');
  expect(outcome('PATCH', { a: 1, _rev: '1' }, { a: 2, _rev: '1' }, { a: 1, _rev: '2' })).toEqual([
    'unchanged',
    '{"a":2,"_rev":"2"}',
  ]);
  expect(outcome('PATCH', { a: 1, version: '1.0' }, { a: 2 }, { a: 1, version: '1.1' })[0]).toBe('mergeable');
});
