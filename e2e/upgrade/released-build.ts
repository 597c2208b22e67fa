import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { mkdir, mkdtemp, rename, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { root } from '../harness/index.js';
import { run, tool } from '../harness/packed.js';

/** The commit of version 0.1.0. */
const COMMIT = '0db92e94e252028cb41932b33a59c2b865b6ddd2';
const SOURCES = ['src', 'sw', 'package.json', 'vite.config.ts', 'tsconfig.base.json'];

/** False in a shallow clone or an export. */
export const hasHistory =
  spawnSync('git', ['cat-file', '-e', `${COMMIT}^{tree}`], { cwd: root }).status === 0;

/** Builds version 0.1.0 with the present node_modules, once for each checkout. Gives the package's folder. */
export async function buildReleased() {
  const folder = join(root, '.cache', `released-${COMMIT.slice(0, 7)}`);
  if (existsSync(folder)) return folder;
  await mkdir(join(root, '.cache'), { recursive: true });
  const draft = await mkdtemp(`${folder}-`);
  try {
    await run(root, 'git', 'archive', '--output', join(draft, 'source.tar'), COMMIT, ...SOURCES);
    await run(draft, 'tar', '-xf', 'source.tar');
    await run(draft, tool('vite'), 'build', '--mode', 'drop-in', '--minify', 'false');
    await run(draft, tool('vite'), 'build');
    // Another test process may have finished first.
    await rename(draft, folder).catch((error) => existsSync(folder) || Promise.reject(error));
  } finally {
    await rm(draft, { recursive: true, force: true });
  }
  return folder;
}
