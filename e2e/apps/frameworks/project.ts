import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { cp, mkdir, readFile, rm, writeFile } from 'node:fs/promises';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join, relative } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { root } from '../../harness/bundle.js';
import { pack, run, writeFiles } from '../../harness/packed.js';
import type { Steps } from './guide.js';

/** One of the apps in this folder, with Holdfast added. */
export interface Project {
  /** The app's folder. */
  name: string;
  steps: Steps;
  /** Tells apart the ways in which one app is set up, so that each has builds of its own. */
  variant?: string;
}

/** Outside the checkout, so that no app finds the checkout's packages. */
const KEPT = join(tmpdir(), 'holdfast-frameworks');
const NPM_OPTIONS = ['--ignore-scripts', '--prefer-offline', '--no-audit', '--no-fund', '--loglevel=error'];
const NOT_SOURCE = /^(node_modules|build|dist|\.\w[\w-]*)(\/|$)/;

export const NO_TELEMETRY = {
  NEXT_TELEMETRY_DISABLED: '1',
  ASTRO_TELEMETRY_DISABLED: '1',
  NUXT_TELEMETRY_DISABLED: '1',
};
Object.assign(process.env, NO_TELEMETRY);

/** For work on the tag: a change to Holdfast builds no app again, and the proxy serves the checkout's drop-in. */
export const REUSES_BUILDS = !!process.env.REUSE_BUILDS;

const digest = (...parts: unknown[]) =>
  createHash('sha256').update(JSON.stringify(parts)).digest('hex').slice(0, 12);

function filesUnder(folder: string, base = folder): string[] {
  return readdirSync(folder, { withFileTypes: true }).flatMap((entry) => {
    const path = join(folder, entry.name);
    if (NOT_SOURCE.test(relative(base, path))) return [];
    return entry.isDirectory() ? filesUnder(path, base) : [path];
  });
}

const digestOfFolder = (folder: string) =>
  digest(filesUnder(folder).map((path) => [relative(folder, path), readFileSync(path, 'latin1')]));

/** A socket's name serves as the lock, because the system frees it even if this process is killed. */
async function lock(name: string) {
  for (;;) {
    const server = createServer().listen(`\0holdfast-${name}`);
    try {
      await once(server, 'listening');
      return () => server.close();
    } catch (error) {
      if (error.code !== 'EADDRINUSE') throw error;
      await sleep(250);
    }
  }
}

/** Gives a folder that `fill` has filled, now or in an earlier run with the same `inputs`. */
async function keptFolder(name: string, inputs: string, fill: (folder: string) => Promise<unknown>) {
  const [folder, stamp] = [join(KEPT, name), join(KEPT, `${name}.inputs`)];
  const unlock = await lock(name);
  try {
    if (existsSync(folder) && (await readFile(stamp, 'utf8').catch(() => '')) === inputs) return folder;
    for (const path of [stamp, folder]) await rm(path, { recursive: true, force: true });
    await mkdir(folder, { recursive: true });
    await fill(folder);
    await writeFile(stamp, inputs);
    return folder;
  } finally {
    unlock();
  }
}

const sourceOf = (name: string) => join(root, 'e2e/apps/frameworks', name);

function packagesOf(name: string) {
  const locked = digest(readFileSync(join(sourceOf(name), 'package-lock.json'), 'utf8'));
  return keptFolder(`${name}-packages-${locked}`, locked, async (folder) => {
    for (const file of ['package.json', 'package-lock.json'])
      await cp(join(sourceOf(name), file), join(folder, file));
    await run(folder, 'npm', 'ci', '--include=dev', ...NPM_OPTIONS);
  });
}

/** Makes the app in an empty folder, installs the packed package, and follows the steps. It builds nothing. */
export async function setUp(folder: string, { name, steps }: Project) {
  const source = sourceOf(name);
  for (const path of filesUnder(source)) await cp(path, join(folder, relative(source, path)));
  await run(folder, 'cp', '--archive', '--link', join(await packagesOf(name), 'node_modules'), '.');
  // npm rewrites this file in place, which would reach the kept packages through the link.
  await rm(join(folder, 'node_modules/.package-lock.json'));
  await mkdir(join(folder, '.packed'));
  await run(folder, 'npm', 'install', '--include=dev', ...NPM_OPTIONS, await pack(join(folder, '.packed')));
  await rm(join(folder, '.packed/package'), { recursive: true });
  for (const command of steps.commands) await run(folder, 'npx', '--no', '--offline', 'holdfast', ...command);
  await writeFiles(folder, steps.files);
}

/** The folder of a production build, whose code says `release`. It is made again only when its inputs change. */
export function buildOf(project: Project, release: string) {
  const { name, variant = 'tag', steps } = project;
  const holdfast = REUSES_BUILDS ? 'any' : digestOfFolder(join(root, 'dist'));
  const inputs = digest(digestOfFolder(sourceOf(name)), steps, holdfast);
  return keptFolder([name, variant, release, digest(root)].join('-'), inputs, async (folder) => {
    await setUp(folder, project);
    await writeFile(join(folder, 'release.js'), `export const release = '${release}';\n`);
    await run(folder, 'npm', 'run', 'build');
  });
}
