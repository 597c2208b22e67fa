import { readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { HoldfastError } from '../../core/errors.js';
import { isDropIn, readDropIn } from '../drop-in-file.js';

async function isSomeoneElses(path: string): Promise<boolean> {
  const content = await readFile(path).catch((error) =>
    error.code === 'ENOENT' ? undefined : Promise.reject(error),
  );
  // The decoder drops a byte-order mark, which an editor may have added.
  return content !== undefined && !isDropIn(new TextDecoder().decode(content));
}

/** Writes holdfast.js into a folder, over an earlier version but over nothing else. Returns its path. */
export async function copyDropIn(folder: string): Promise<string> {
  const target = join(folder, 'holdfast.js');
  if (await isSomeoneElses(target)) {
    throw new HoldfastError(
      'conflict',
      `${target} exists, and is not Holdfast's.`,
      'Move it away, and run this again.',
    );
  }
  await writeFile(target, await readDropIn());
  return target;
}
