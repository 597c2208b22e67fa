import { mkdir, stat } from 'node:fs/promises';
import { parseArgs } from 'node:util';
import { HoldfastError } from '../../core/errors.js';
import type { Command } from '../command.js';
import { copyDropIn } from './copy-drop-in.js';
import { FRAMEWORKS } from './frameworks.js';
import { folderPath, html } from './lines.js';
import { openProject, type Setting } from './project.js';
import { READS_ONLY } from './starting-tags.js';

const CHECK_IT = 'Once the site runs, "npx holdfast doctor URL" checks it.';

async function initFolder(folder: string, base = '/'): Promise<string> {
  if (!(await stat(folder).catch(() => undefined))?.isDirectory()) {
    throw new HoldfastError(
      'not-found',
      `${folder} is not a folder.`,
      "Give the folder that holds the site's pages.",
    );
  }
  const wrote = `Wrote ${await copyDropIn(folder)}. Put this in the <head> of each page:`;
  return [wrote, html(`${folderPath(base)}holdfast.js`, READS_ONLY.data), ...READS_ONLY.advice].join('\n\n');
}

/** The path that a base setting stands for, with a warning where it had to be assumed. */
function baseFrom(setting: Setting | undefined): { base: string; warning?: string } {
  if (!setting) return { base: '/' };
  const { file, path, value } = setting;
  if (value !== undefined && !/^(\.|\/\/|\w+:)|[?#]/.test(value)) return { base: value };
  const cause = value === undefined ? 'by code' : `to ${value}`;
  return {
    base: '/',
    warning: `${file} sets ${path} ${cause}, so the site's root is assumed. If the pages are under another path, run this again with --base PATH.`,
  };
}

async function initProject(givenBase: string | undefined): Promise<string> {
  const project = openProject('.');
  const framework = FRAMEWORKS.find(({ isUsedBy }) => isUsedBy(project));
  if (!framework) {
    throw new HoldfastError(
      'argument',
      'No framework was recognised in this folder.',
      "Run this in the app's own folder, or give the folder that holds its pages: holdfast init public",
    );
  }
  const { name, lines, tag = READS_ONLY, place = 'the <head>', addsBase } = framework;
  const { folder, file, base: setting } = framework.layout(project);
  const { base, warning } = givenBase === undefined ? baseFrom(setting) : { base: givenBase };
  await mkdir(folder, { recursive: true });
  const wrote = `Found ${name}. Wrote ${await copyDropIn(folder)}.`;

  const isLoaded = file !== undefined && project.read(file).includes('holdfast.js');
  const step = isLoaded
    ? `${file} names it already. For comparison, a new app adds this:`
    : `Put this in ${place} ${file ? `in ${file}` : 'of each page'}:`;
  const served = folderPath(base);
  // A framework's own actions and routes move with its base path.
  const data = tag.data.outbox ? { ...tag.data, outbox: served + tag.data.outbox.slice(1) } : tag.data;
  const outside = `The worker serves what is under ${served}, which the address ${served.slice(0, -1)} is not.`;
  const notes = [...tag.advice, (!addsBase && warning) || [], served === '/' ? [] : outside, CHECK_IT]
    .flat()
    .join('\n');
  const src = `${addsBase ? '/' : served}holdfast.js`;
  return [`${wrote} ${step}`, lines(src, data), notes].join('\n\n');
}

export const init: Command = {
  usage: 'init [DIR] [--base PATH]',
  summary: 'Copy the drop-in into a site, and print its script tag',
  details: `DIR is the folder that holds the site's pages. An earlier holdfast.js there is replaced.
Without DIR, the folder and the base path are those of the framework that the project uses:
${FRAMEWORKS.map(({ name }) => name).join(', ')}.

  --base PATH   The path at which the folder is served, such as /shop/ (default: /)`,

  async run(args) {
    const { positionals, values } = parseArgs({
      args,
      allowPositionals: true,
      options: { base: { type: 'string' } },
    });
    const [folder] = positionals;
    if (positionals.length > 1)
      throw new HoldfastError('argument', 'init takes one folder.', 'For example: holdfast init public');
    if (/[:?#]/.test(values.base ?? ''))
      throw new HoldfastError('argument', `--base is ${values.base}.`, 'Give a path, such as /shop/.');
    return folder === undefined ? initProject(values.base) : initFolder(folder, values.base);
  },
};
