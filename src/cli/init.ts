import { readFile, stat, writeFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { HoldfastError } from '../core/errors.js';
import type { Command } from './command.js';

/** How every version of the drop-in begins. */
const BANNER = '/*! holdfast-sw ';

async function isSomeoneElses(path: string): Promise<boolean> {
  const content = await readFile(path).catch((error) =>
    error.code === 'ENOENT' ? undefined : Promise.reject(error),
  );
  // The decoder drops a byte-order mark, which an editor may have added.
  return content !== undefined && !new TextDecoder().decode(content).startsWith(BANNER);
}

function tag(base: string): string {
  const folder = new URL(`${base}/`.replace(/^\/*/, '/').replace(/\/+$/, '/'), 'http://site.invalid')
    .pathname;
  const src = `${folder}holdfast.js`.replaceAll('&', '&amp;');
  return `<script src="${src}" data-shell data-cache="/api/"></script>`;
}

export const init: Command = {
  usage: 'init DIR [--base PATH]',
  summary: 'Copy the drop-in into a site, and print its script tag',
  details: `DIR is the folder that holds the site's pages. An earlier holdfast.js there is replaced.

  --base PATH   The path at which DIR is served, such as /shop/ (default: /)`,

  async run(args) {
    const { positionals, values } = parseArgs({
      args,
      allowPositionals: true,
      options: { base: { type: 'string', default: '/' } },
    });
    const [folder] = positionals;
    if (folder === undefined || positionals.length > 1) {
      throw new HoldfastError('argument', 'init takes one folder.', 'For example: holdfast init public');
    }
    if (/[:?#]/.test(values.base))
      throw new HoldfastError('argument', `--base is ${values.base}.`, 'Give a path, such as /shop/.');
    if (!(await stat(folder).catch(() => undefined))?.isDirectory()) {
      throw new HoldfastError(
        'not-found',
        `${folder} is not a folder.`,
        "Give the folder that holds the site's pages.",
      );
    }
    const target = join(folder, 'holdfast.js');
    if (await isSomeoneElses(target)) {
      throw new HoldfastError(
        'conflict',
        `${target} exists, and is not Holdfast's.`,
        'Move it away, and run this again.',
      );
    }
    await writeFile(
      target,
      await readFile(createRequire(import.meta.url).resolve('holdfast-sw/holdfast.js')),
    );
    return `Wrote ${target}. Put this in the <head> of each page:

${tag(values.base)}

Add data-outbox="/api/notes" for the writes that may wait until the network is back.`;
  },
};
