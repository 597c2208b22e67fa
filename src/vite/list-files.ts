import { createHash } from 'node:crypto';
import { existsSync } from 'node:fs';
import { readdir, readFile, stat } from 'node:fs/promises';
import { join, sep } from 'node:path';
import { createFilter } from 'vite';
import { HoldfastError } from '../core/errors.js';
import { type Settings, workerNames } from './options.js';

/** A folder whose files browsers are served. */
export interface Served {
  folder: string;
  /** The URL of a file, or `undefined` to leave it out. `path` is relative to the folder, and escaped for a URL. */
  urlOf(path: string): string | undefined;
}

/** What a host reads or runs, and does not serve. */
const FOR_HOSTS = ['_headers', '_redirects', '_routes.json', '_worker.js', '_worker.js/**', 'CNAME'];
const NEVER_PRECACHED = ['**/*.map', '**/*.{gz,br}', '**/.*', '**/.*/**', ...FOR_HOSTS];

async function pathsIn(folder: string): Promise<string[]> {
  const paths = existsSync(folder) ? await readdir(folder, { recursive: true }) : [];
  return paths.map((path) => path.replaceAll(sep, '/')).sort();
}

async function revisionOf(file: string): Promise<string> {
  return createHash('sha256')
    .update(await readFile(file))
    .digest('hex')
    .slice(0, 16);
}

/** The precache list for a build's output. Of two files with one URL, the later counts. */
export async function listFiles(
  served: Served[],
  settings: Settings,
): Promise<{ url: string; revision: string }[]> {
  const excluded = [...NEVER_PRECACHED, ...workerNames(settings), ...settings.exclude];
  const includes = createFilter(undefined, excluded, { resolve: false });
  const revisions = new Map<string, string>();
  for (const { folder, urlOf } of served) {
    for (const path of (await pathsIn(folder)).filter(includes)) {
      // The browser escapes the rest, as it does in a request.
      const url = urlOf(path.replace(/[%?#]/g, encodeURIComponent));
      const file = await stat(join(folder, path));
      if (url === undefined || !file.isFile()) continue;
      if (file.size > settings.maxFileBytes) {
        throw new HoldfastError(
          'config',
          `${path} has ${file.size} bytes, and every visitor would download it.`,
          "Add it to the plugin's exclude, or raise maxFileBytes.",
        );
      }
      revisions.set(url, await revisionOf(join(folder, path)));
    }
  }
  return Array.from(revisions, ([url, revision]) => ({ url, revision }));
}
