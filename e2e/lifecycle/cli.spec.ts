import { spawnSync } from 'node:child_process';
import { readFile, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { expect, root, test } from '../harness/index.js';
import { scratch, writeFiles } from '../harness/packed.js';

let folder: string;
test.beforeEach(async () => {
  folder = await scratch();
});
test.afterEach(() => rm(folder, { recursive: true }));

const holdfast = (...args) =>
  spawnSync('node', [join(root, 'dist/cli.js'), ...args], { cwd: folder, encoding: 'utf8' });
const read = (...path) => readFile(join(...path), 'utf8');

test('init copies the drop-in and prints its tag, with the base as text', async () => {
  const { status, stdout } = holdfast('init', '.', '--base', 'my "shop"');

  expect(status).toBe(0);
  expect(stdout).toContain('<script src="/my%20%22shop%22/holdfast.js" ');
  expect(await read(folder, 'holdfast.js')).toBe(await read(root, 'dist/holdfast.js'));
});

test("init replaces an earlier drop-in, but not somebody else's file", async () => {
  await writeFiles(folder, {
    'ours/holdfast.js': '\uFEFF/*! holdfast-sw (MIT) */ old',
    'theirs/holdfast.js': 'mine',
  });

  expect(holdfast('init', 'ours').status).toBe(0);
  expect(await read(folder, 'ours/holdfast.js')).toBe(await read(root, 'dist/holdfast.js'));
  expect(holdfast('init', 'theirs')).toMatchObject({
    status: 1,
    stdout: '',
    stderr: expect.stringContaining("not Holdfast's"),
  });
  expect(await read(folder, 'theirs/holdfast.js')).toBe('mine');
});

test('help and version exit with 0, a failure with 1, and a wrong command line with 2', async () => {
  const { version } = JSON.parse(await read(root, 'package.json'));

  expect(holdfast('--version')).toMatchObject({ status: 0, stdout: `${version}\n` });
  expect(holdfast('--help')).toMatchObject({ status: 0, stdout: expect.stringContaining('init') });
  expect(holdfast('init', '--help')).toMatchObject({ status: 0, stdout: expect.stringContaining('--base') });
  expect(holdfast('init', 'nowhere')).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('nowhere is not a folder'),
  });
  for (const args of [[], ['frobnicate'], ['init'], ['init', '.', '--force']])
    expect(holdfast(...args).status).toBe(2);
});
