import fc from 'fast-check';
import { getOperationAST, parse } from 'graphql';
import { expect, test } from 'vitest';
import { definitionsIn, fieldsOf, operationsAmong } from './graphql-document.js';

const SEEDED = { seed: 1, numRuns: 500 };

/* Documents are made as lists of tokens, with keywords for names and with brackets in strings and comments. */
const name = fc.constantFrom('a', 'b', '_c1', 'query', 'mutation', 'fragment', 'subscription');
const gap = fc.constantFrom(' ', ',', '\n', '\uFEFF ', ' # } mutation { " (\n', '#"""\r');
const tokens = (...parts) =>
  fc.tuple(...parts.map((part) => (typeof part === 'string' ? fc.constant(part) : part)));
const maybe = (part) => fc.oneof(fc.constant([]), part);
const value = fc.constantFrom(
  '-1.5e3',
  '$v',
  '""',
  '"} \\" ) #"',
  '"\\\\"',
  '"""\n} \\""" mutation { "\n"""',
  '{x:[{y:")"}]}',
);
const args = maybe(tokens('(', name, ':', value, ')'));
const directive = maybe(tokens('@', name, args));
const { selection } = fc.letrec((tie) => ({
  selection: tokens('{', fc.array(tie('item'), { minLength: 1, maxLength: 3 }), '}'),
  item: fc.oneof(
    { maxDepth: 3 },
    tokens(maybe(tokens(name, ':')), fc.oneof(name, fc.constant('on')), args, directive),
    tokens(maybe(tokens(name, ':')), name, args, directive, tie('selection')),
    tokens('...', name, directive),
    tokens('...', maybe(tokens('on', name)), directive, tie('selection')),
  ),
}));
const kind = fc.constantFrom('query', 'mutation', 'subscription');
const variables = maybe(fc.constant('($v: [In!] = {x: "{"})'));
const definition = fc.oneof(
  selection,
  tokens(kind, maybe(name), variables, directive, selection),
  tokens('fragment', name, 'on', name, directive, selection),
);
const document = fc
  .tuple(fc.array(definition, { minLength: 1, maxLength: 4 }), fc.infiniteStream(gap))
  .map(([definitions, gaps]) =>
    definitions
      .flat(Infinity)
      .map((token) => token + gaps.next().value)
      .join(''),
  );

function keysByOracle({ selectionSet }, fragments, seen = new Set()) {
  return selectionSet.selections.flatMap((one) => {
    if (one.kind === 'Field') return (one.alias ?? one.name).value;
    const inner =
      one.kind === 'InlineFragment' ? one : fragments.findLast(({ name }) => name.value === one.name.value);
    return inner && !seen.has(inner) ? keysByOracle(inner, fragments, seen.add(inner)) : [];
  });
}

test('the operation that a request names, and its fields, are those that graphql-js finds', () => {
  const kinds = new Set();
  const property = fc.property(document, fc.option(name), (text, operationName) => {
    const ast = parse(text);
    const definitions = definitionsIn(text);
    expect(definitions.map(({ kind, name }) => [kind, name])).toEqual(
      ast.definitions.map(({ operation = 'fragment', name }) => [operation, name?.value]),
    );

    const expected = getOperationAST(ast, operationName);
    const found = operationsAmong(definitions, operationName);
    // Of two operations with one name, graphql-js takes the first, but its validation then refuses the document.
    if (!expected) return void expect(found.length).not.toBe(1);
    kinds.add(found[0].kind);
    expect(found[0].kind).toBe(expected.operation);
    const fragments = ast.definitions.filter(({ kind }) => kind === 'FragmentDefinition');
    const keys = fieldsOf(found[0], definitions).map(({ key }) => key);
    expect(new Set(keys)).toEqual(new Set(keysByOracle(expected, fragments)));
  });
  fc.assert(property, SEEDED);
  expect(kinds.size).toBe(3);
});

test('a damaged document is refused, or else has the kinds that graphql-js finds if that accepts it', () => {
  const property = fc.property(
    document,
    fc.nat(),
    fc.constantFrom('', '"', '"""', '#', '{', '}', '(', '\\'),
    (text, at, mark) => {
      const damaged = text.slice(0, at % text.length) + mark + text.slice((at % text.length) + 1);
      const definitions = definitionsIn(damaged);
      for (const one of definitions ?? []) fieldsOf(one, definitions);
      let ast: ReturnType<typeof parse>;
      try {
        ast = parse(damaged);
      } catch {
        return;
      }
      expect(definitions?.map(({ kind }) => kind)).toEqual(
        ast.definitions.map(({ operation = 'fragment' }) => operation),
      );
    },
  );
  fc.assert(property, SEEDED);
});

test.each([
  '',
  'red shoes',
  '{}',
  '{"match":{"all":true}}',
  'SELECT { a }',
  '{ a ',
  '{ a } }',
  '{ a(b: ") }',
  '{ 1 }',
])('%j is no document', (text) => expect(definitionsIn(text)).toBeUndefined());

test('no depth overflows the stack, and no run of open quotes is read twice', () => {
  const deep = `mutation ${'{...'.repeat(100_000)}{a${'}'.repeat(100_001)}`;
  const definitions = definitionsIn(deep);
  expect(fieldsOf(definitions[0], definitions)).toEqual([{ key: 'a', name: 'a' }]);
  expect(definitionsIn(`{a(b:"${'\\"'.repeat(400_000)}`)).toBeUndefined();
});
