import { createHash } from 'node:crypto';
import { readdir, readFile, stat } from 'node:fs/promises';
import { join, sep } from 'node:path';
import { HoldfastError } from '../core/errors.js';

export interface Listing {
  folder: string;
  /** The URL that `folder` has for this file, or '' for one relative to the worker. */
  baseOf(path: string): string;
  includes(path: string): boolean;
  maxFileBytes: number;
}

/** A file's path as the browser will write it in a request: only what would end the path is escaped here. */
function toUrl(path: string, base: string): string {
  return (base || './') + path.replace(/[%?#]/g, encodeURIComponent);
}

/** The precache list for a build's output. */
export async function listFiles({
  folder,
  baseOf,
  includes,
  maxFileBytes,
}: Listing): Promise<{ url: string; revision: string }[]> {
  const paths = (await readdir(folder, { recursive: true })).map((path) => path.replaceAll(sep, '/')).sort();
  const entries = [];
  for (const path of paths.filter(includes)) {
    const file = await stat(join(folder, path));
    if (!file.isFile()) continue;
    if (file.size > maxFileBytes) {
      throw new HoldfastError(
        'config',
        `${path} has ${file.size} bytes, and every visitor would download it.`,
        "Add it to the plugin's exclude, or raise maxFileBytes.",
      );
    }
    const revision = createHash('sha256')
      .update(await readFile(join(folder, path)))
      .digest('hex')
      .slice(0, 16);
    entries.push({ url: toUrl(path, baseOf(path)), revision });
  }
  return entries;
}
