import { mkdtemp, readFile, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import ts from 'typescript';
import { afterAll, expect } from 'vitest';
import { failure, test } from '../../../e2e/client/node-site.js';
import { types } from './command.js';

const fixture = (name) => readFile(new URL(`../../../e2e/support/openapi/${name}`, import.meta.url), 'utf8');
const yaml = await fixture('weather.yaml');
const folder = await mkdtemp(join(tmpdir(), 'holdfast types #'));
afterAll(() => rm(folder, { recursive: true }));

async function save(name, content) {
  await writeFile(join(folder, name), content);
  return join(folder, name);
}

const run = (...args) => types.run([...args, '--out', '-']);
const documentWith = (schemas) =>
  JSON.stringify(
    { openapi: '3.1.0', info: { title: 'T', version: '1' }, paths: {}, components: { schemas } },
    null,
    1,
  );
const utf16 = (text) => Buffer.from(text, 'utf16le');

test('the types that the type tests use are what the command writes', async () => {
  const unformatted = (code) => code.replace(/[\s"']/g, '');
  const out = join(folder, 'new/weather.d.ts');
  for (const _again of [false, true])
    expect(await types.run([await save('weather.yaml', yaml), '--out', out])).toContain(`Wrote ${out}`);
  expect(unformatted(await readFile(out, 'utf8'))).toBe(unformatted(await fixture('weather.d.ts')));
});

test('a file gives the same types however it was saved', async () => {
  const files = {
    'a.yaml': yaml,
    'a.json': documentWith({ Tromsø: { type: 'string' } }),
    'b.json': '{\n"ø": 1\n}',
  };
  for (const [name, text] of Object.entries(files)) {
    const expected = await run(await save(name, text));
    expect(expected).toMatch(/ø|\\u00F8/);
    const crlf = text.replaceAll('\n', '\r\n');
    for (const content of [
      `\ufeff${crlf}`,
      utf16(`\ufeff${crlf}`),
      utf16(`\ufeff${text}`).swap16(),
      utf16(text),
    ])
      expect(await run(await save(name, content))).toBe(expected);
  }
});

test('a $ref is followed to a file beside the document, or to a URL beside it', async ({ site }) => {
  const [main, part] = [
    documentWith({ Town: { $ref: 'part.json' } }),
    '{"type":"object","properties":{"people":{"type":"integer"}}}',
  ];
  await save('part.json', `\ufeff${part}`);
  site.serve('/v1/main.json', main);
  site.serve('/v1/part.json', part);
  for (const source of [await save('main.json', main), `${site.url}/v1/main.json`])
    expect(await run(source)).toContain('people?: number');
});

test("a document is found under a base URL, past an app's catch-all page", async ({ site }) => {
  expect((await failure(run(`${site.url}/api`))).message).toContain('No OpenAPI document is at');
  site.app.get('/api/v3/api-docs', (_request, response) => response.send(Buffer.from(yaml)));
  site.app.get('/api', (_request, response) => response.json({ hello: true }));
  site.app.use((_request, response) => response.send('<!doctype html>'));
  expect(await run(`${site.url}/api`)).toContain('"/towns/{id}"');
  expect(await run(`${site.url}/api`, '--name', 'Hello')).toContain('type Hello = {\n  hello: boolean;');
  site.cut();
  expect((await failure(run(site.url))).message).toContain('cannot be reached');
});

test('samples merge into one type that each of them fits', async () => {
  const first = await save(
    'saved-town.json',
    '{"id":1,"note":null,"tags":[],"days":[{"max":1},{"max":null,"rain":true}],"x":null}',
  );
  const second = await save('other.json', '{"id":"a","note":"n","tags":[1,["b"]],"days":[],"__proto__":{}}');
  expect(await run(first, second)).toContain(`export type SavedTown = {
  id: string | number;
  note: string | null;
  tags: (number | string[])[];
  days: {
    max: number | null;
    rain?: boolean;
  }[];
  x?: unknown;
  __proto__?: Record<string, unknown>;
};`);
});

test('text from a file stays text', async () => {
  const texts = [
    '*/ export const a = 1; /*',
    '"]; export const b = 1; //',
    "'`\\\n\r\u2028export const c = 1",
    '**//',
  ];
  const schemas = texts.map((text) => [
    text.replaceAll('/', '|'),
    {
      type: 'object',
      title: text,
      description: text,
      properties: { [text]: { enum: [text], default: text, format: text } },
    },
  ]);
  const sources = [
    await save('odd.json', documentWith(Object.fromEntries(schemas))),
    await save('odd; let d.json', JSON.stringify(Object.fromEntries(texts.map((text) => [text, text])))),
  ];
  for (const source of sources) {
    const file = ts.createSourceFile('out.d.ts', await run(source), ts.ScriptTarget.Latest);
    const literals = [];
    const visit = (node) =>
      void (ts.isStringLiteral(node) ? literals.push(node.text) : ts.forEachChild(node, visit));
    visit(file);
    expect(file.parseDiagnostics).toEqual([]);
    expect(
      file.statements.filter((each) => !ts.isInterfaceDeclaration(each) && !ts.isTypeAliasDeclaration(each)),
    ).toEqual([]);
    expect(literals).toEqual(expect.arrayContaining(texts));
  }
});

test('a broken file gets its cause, and the last good output stays', async () => {
  const out = join(folder, 'kept.d.ts');
  await types.run([await save('good.json', '1'), '--out', out]);
  const cases = [
    ['', 'is empty'],
    ['<!doctype html>', 'is HTML'],
    ['{\n "a": 1,\n}', '"}" is unexpected at line 3, column 1'],
    ['{\n "a": “b”\n}', '"“b”" is unexpected at line 2, column 7'],
    ['{"a": [1,', 'ends too soon'],
    [Buffer.from('{\n"ø":1}', 'latin1'), 'not UTF-8 or UTF-16 text (line 2)'],
    ['openapi: 3.1.0\npaths:\n\t/a: 1', '(3:1)'],
    ['swagger: "2.0"', 'Use OpenAPI 3'],
    ['{"info":{},"paths":{}}', 'openapi: 3.x'],
    [`${'['.repeat(200)}${']'.repeat(200)}`, 'nests over 100'],
  ];
  for (const [content, cause] of cases)
    expect((await failure(types.run([await save('bad.json', content), '--out', out]))).message).toContain(
      cause,
    );
  expect(await readFile(out, 'utf8')).toContain('type Good = number');
});

test("it refuses a wrong command line, and to replace someone else's file", async () => {
  const sample = await save('sample.json', '{}');
  expect((await failure(types.run([sample, '--out', sample]))).code).toBe('conflict');
  expect((await failure(run(join(folder, 'none.json')))).code).toBe('not-found');
  for (const args of [[], [sample, '--name', 'A = 1; let b'], [sample, await save('w.yaml', yaml)]])
    expect((await failure(run(...args))).code).toBe('argument');
});
