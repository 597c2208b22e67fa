import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { root } from '../../harness/bundle.js';

/** What a page of the manual asks of its reader. */
export interface Steps {
  /** The arguments of each `npx holdfast` in its shell blocks. */
  commands: string[][];
  /** Each code block whose first line is a comment with a file's path, by that path. */
  files: Record<string, string>;
}

const NAMED_BLOCK = /^```\w+\n(?:\/\/|<!--) (\S+\.\w+)(?: -->)?\n(.*?)^```/gms;

/** Reads the steps of a whole page, or of the part under one of its `##` headings. */
export function stepsOf(page: string, heading?: string): Steps {
  const whole = readFileSync(join(root, page), 'utf8');
  const text = heading ? whole.split(/^## /m).find((part) => part.startsWith(`${heading}\n`)) : whole;
  if (!text) throw new Error(`${page} has no heading "${heading}".`);
  const shell = [...text.matchAll(/^```sh\n(.*?)^```/gms)].map(([, code]) => code).join('');
  return {
    commands: [...shell.matchAll(/^npx holdfast (init[^#\n]*)/gm)].map(([, line]) => line.trim().split(/ +/)),
    files: Object.fromEntries([...text.matchAll(NAMED_BLOCK)].map(([, path, code]) => [path, code])),
  };
}

/** The steps of the Vite plugin's page: its worker, and the configuration under a framework's heading. */
export function pluginSteps(heading: string): Steps {
  const page = 'docs/reference/vite-plugin.md';
  const worker = { 'src/sw.js': stepsOf(page).files['src/sw.js'] };
  return { commands: [], files: { ...worker, ...stepsOf(page, heading).files } };
}
