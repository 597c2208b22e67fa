import { rm } from 'node:fs/promises';
import { join, relative } from 'node:path';
import { expect, test } from '@playwright/test';
import { STYLES as INSPECTOR_STYLES } from '../../src/devtools/styles.js';
import { STYLES as STATUS_STYLES } from '../../src/status/view/styles.js';
import { bundle, root } from '../harness/bundle.js';
import { scratch, writeFiles } from '../harness/packed.js';
import { dropIn } from '../harness/sizes.js';
import { usesAboveFloor } from './api-uses.js';
import { GUARDED, OPTIONAL_CSS } from './guarded.js';
import { cssAboveFloor, FLOOR_TARGETS, syntaxAbove } from './syntax.js';

/** The entries that run in a browser, each with its source. */
const ENTRIES = {
  'holdfast-sw': 'src/page/index.ts',
  'holdfast-sw/sw': 'sw/index.ts',
  'holdfast-sw/core': 'src/core/index.ts',
  'holdfast-sw/client': 'src/client/index.ts',
  'holdfast-sw/devtools': 'src/devtools/index.ts',
  'holdfast-sw/status': 'src/status/index.ts',
  'holdfast-sw/testing': 'src/testing/index.ts',
};

/** The built entries, with their dependencies. */
function library() {
  const lines = Object.keys(ENTRIES).map((entry, index) => `export * as entry${index} from '${entry}';`);
  return bundle(lines.join('\n'), { format: 'esm' });
}

/** One use of each shape that the check has to find. */
const TOO_NEW = {
  'Response.json_static': 'Response.json({})',
  'AbortSignal.timeout_static': 'globalThis.AbortSignal.timeout(1)',
  'Object.groupBy': 'Object.groupBy([], String)',
  'Array.toSorted': '(list: readonly number[]) => list.toSorted()',
  'Iterator.map': 'new Map().keys().map(String)',
  'URLSearchParams.size': '({ size }: URLSearchParams) => size',
  'IDBFactory.databases': 'indexedDB.databases()',
  'Window.requestIdleCallback': 'requestIdleCallback(String)',
  CompressionStream: '[CompressionStream]',
  'ReadableStream.@@asyncIterator': 'async ({ body }: Response) => { for await (const _ of body!); }',
};

test('the built files use no API that the floor lacks, but for the guarded ones', async () => {
  test.setTimeout(180_000);
  const folder = await scratch();
  const sample = [
    ...Object.values(TOO_NEW),
    'new Response().json()',
    '[].at(0)',
    '({ toSorted: 1 }).toSorted',
  ];
  await writeFiles(folder, {
    'drop-in.mjs': dropIn(),
    'library.mjs': library(),
    'sample.mts': sample.join(';\n'),
  });
  const [sampleFile, ...built] = ['sample.mts', 'drop-in.mjs', 'library.mjs'].map((name) =>
    join(folder, name),
  );
  // Building drops the types that say whose method is called, so the sources are read too.
  const sources = ['src/drop-in/main.ts', ...Object.values(ENTRIES)].map((path) => join(root, path));
  const found = usesAboveFloor([sampleFile, ...built, ...sources]);
  await rm(folder, { recursive: true });

  const apisIn = (uses) => uses.map(({ api }) => api);
  expect(apisIn(found.filter(({ file }) => file === sampleFile))).toEqual(Object.keys(TOO_NEW));

  const ours = found.filter(({ file }) => file !== sampleFile);
  const isGuarded = ({ api, file }) =>
    GUARDED.some(
      ({ apis, files }) =>
        apis.includes(api) && (built.includes(file) || files.includes(relative(root, file))),
    );
  const unguarded = ours
    .filter((use) => !isGuarded(use))
    .map(({ api, file, lackedBy }) => `${relative(root, file)}: ${api} is not in ${lackedBy.join(', ')}`);
  expect(unguarded, 'Use something older, or guard it and list it in e2e/compat/guarded.ts').toEqual([]);
  const unused = GUARDED.flatMap(({ apis }) => apis).filter((api) => !apisIn(ours).includes(api));
  expect(unused, 'Take these off e2e/compat/guarded.ts').toEqual([]);
});

test('the built files have no syntax that the floor lacks, and the drop-in parses below it', () => {
  for (const code of ['x = /(?<=a)b/', 'x = /[a--b]/v', 'class A { static { f() } }'])
    expect(syntaxAbove(FLOOR_TARGETS, code), code).not.toEqual([]);

  expect(syntaxAbove(FLOOR_TARGETS, library())).toEqual([]);
  // A browser below the floor has to parse the file in order to say so.
  expect(syntaxAbove(['safari15', 'chrome91', 'firefox90'], dropIn())).toEqual([]);
});

test('the style sheets need nothing that the floor lacks', () => {
  expect(cssAboveFloor('a:has(b) { color: light-dark(red, blue) }')).toEqual(['light-dark', 'has']);

  expect(cssAboveFloor(STATUS_STYLES + INSPECTOR_STYLES).sort()).toEqual(OPTIONAL_CSS);
});
