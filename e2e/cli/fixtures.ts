import { execFile } from 'node:child_process';
import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import { test as base, root } from '../harness/index.js';
import { scratch } from '../harness/packed.js';

export interface Result {
  status: number;
  stdout: string;
  stderr: string;
}

export const test = base.extend<{ folder: string; holdfast: (...args: string[]) => Promise<Result> }>({
  // biome-ignore lint/correctness/noEmptyPattern: Playwright reads a fixture's needs from this pattern.
  async folder({}, use) {
    const folder = await scratch();
    await use(folder);
    await rm(folder, { recursive: true });
  },
  /** Runs the built command in `folder`. */
  async holdfast({ folder }, use) {
    // Playwright sets FORCE_COLOR, of which Node warns if NO_COLOR is set too.
    const options = { cwd: folder, env: { ...process.env, FORCE_COLOR: undefined } };
    await use(
      (...args) =>
        new Promise((resolve) => {
          execFile('node', [join(root, 'dist/cli.js'), ...args], options, (error, stdout, stderr) =>
            resolve({ status: Number(error?.code ?? 0), stdout, stderr }),
          );
        }),
    );
  },
});
