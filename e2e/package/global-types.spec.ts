import { readFile, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { expect, root, test } from '../harness/index.js';
import { installPacked, pack, run, scratch, tool, writeFiles } from '../harness/packed.js';

test.describe.configure({ mode: 'default', timeout: 120_000 });

let folder: string;
let tarball: string;
test.beforeAll(async () => {
  folder = await scratch();
  tarball = await pack(folder);
});
test.afterAll(() => rm(folder, { recursive: true }));

const PAGE = `
  const { pending } = (await Holdfast.ready).status.get();
  document.querySelector('holdfast-status')!.words = { offline: pending.toFixed() };
  // @ts-expect-error The types are real.
  (await window.Holdfast.ready).on('no such event', () => {});
  export {};`;

const JSX = `
  export const placed = <holdfast-status id="a" words={{ hide: 'Masquer' }} onClick={(event) => event.clientX} />;
  // @ts-expect-error There is no such word.
  export const wrong = <holdfast-status words={{ hid: 'Masquer' }} />;`;

const jsxOf = (jsxImportSource: string) => ({ jsx: 'react-jsx', jsxImportSource, types: [] });

for (const [name, packages, options, source] of [
  ['no library', [], { types: ['holdfast-sw/global'] }, PAGE],
  ['React', ['@types/react'], jsxOf('react'), `import 'holdfast-sw/global';${PAGE}${JSX}`],
  ['Preact', ['preact'], jsxOf('preact'), `import 'holdfast-sw/status';${JSX}`],
] as const) {
  test(`an app with ${name} has the installed types of the global and the element`, async () => {
    const app = join(folder, name);
    await installPacked(app, tarball, [...packages]);
    const compilerOptions = {
      strict: true,
      noEmit: true,
      skipDefaultLibCheck: true,
      module: 'NodeNext',
      lib: ['ES2022', 'DOM'],
      ...options,
    };
    await writeFiles(app, { 'main.tsx': source, 'tsconfig.json': JSON.stringify({ compilerOptions }) });

    expect(await run(app, tool('tsc'))).toBe('');
  });
}

test('every entry can be imported on a server, and leaves no global behind', async () => {
  const app = join(folder, 'server');
  await installPacked(app, tarball, ['vite', '@playwright/test']);
  const { exports } = JSON.parse(await readFile(join(root, 'package.json'), 'utf8'));
  const entries = Object.keys(exports).filter((entry) => entry !== './package.json');
  const program = `
    const before = Object.keys(globalThis);
    for (const entry of ${JSON.stringify(entries)}) await import('holdfast-sw' + entry.slice(1));
    console.log(JSON.stringify(Object.keys(globalThis).filter((name) => !before.includes(name))));`;

  expect(await run(app, 'node', '--input-type=module', '--eval', program)).toBe('[]\n');
});
