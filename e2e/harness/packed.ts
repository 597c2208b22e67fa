import { execFile } from 'node:child_process';
import { cp, mkdir, mkdtemp, readFile, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { root } from './bundle.js';

/** Runs a program as a user's shell would: without the settings that `npm test` hands down. Returns its output. */
export async function run(folder: string, command: string, ...args: string[]) {
  const env = Object.fromEntries(
    Object.entries(process.env).filter(
      ([name]) => !/^npm_(package|lifecycle|config_(local_)?prefix)/.test(name),
    ),
  );
  const { stdout } = await promisify(execFile)(command, args, { cwd: folder, env }).catch((error) => {
    throw new Error(`${error.message}\n${error.stdout}`);
  });
  return stdout;
}

export const tool = (name: string) => join(root, 'node_modules/.bin', name);

/** A new folder outside the checkout. */
export const scratch = () => mkdtemp(join(tmpdir(), 'holdfast-'));

export async function writeFiles(folder: string, files: Record<string, string>) {
  for (const [name, content] of Object.entries(files)) {
    await mkdir(dirname(join(folder, name)), { recursive: true });
    await writeFile(join(folder, name), content);
  }
}

/** Packs what has been built, from a copy: packing in place would rebuild dist under the other tests' feet. */
export async function pack(folder: string) {
  const copy = join(folder, 'package');
  const { scripts: _, ...manifest } = JSON.parse(await readFile(join(root, 'package.json'), 'utf8'));
  for (const name of [...manifest.files, 'LICENSE', 'README.md'])
    await cp(join(root, name), join(copy, name), { recursive: true });
  await writeFiles(copy, { 'package.json': JSON.stringify(manifest) });
  return join(folder, (await run(copy, 'npm', 'pack', '--silent', '--pack-destination', folder)).trim());
}

/** Installs a tarball into a new app, with no registry: the dependencies come from the checkout's own. */
export async function installPacked(app: string, tarball: string, extra: string[] = []) {
  const { dependencies } = JSON.parse(await readFile(join(root, 'package.json'), 'utf8'));
  const local = [...Object.keys(dependencies), ...extra].map((name) => join(root, 'node_modules', name));
  await writeFiles(app, { 'package.json': '{ "private": true, "type": "module" }' });
  await run(
    app,
    'npm',
    'install',
    '--offline',
    '--ignore-scripts',
    '--no-audit',
    '--no-fund',
    tarball,
    ...local,
  );
}
