import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { root } from './bundle.js';

/** The paths of the README and of every page under docs. */
export function manualPages() {
  const names = readdirSync(join(root, 'docs'), { recursive: true, encoding: 'utf8' });
  return ['README.md', ...names.filter((name) => name.endsWith('.md')).map((name) => join('docs', name))];
}

/** The code blocks under one heading of a page of the manual, so that a test can follow it word for word. */
export function codeUnder(page: string, heading: string) {
  const sections = readFileSync(join(root, page), 'utf8').split(/^#+ (?=[A-Z])/m);
  const section = sections.find((text) => text.startsWith(`${heading}\n`));
  if (!section) throw new Error(`${page} has no heading "${heading}".`);
  return [...section.matchAll(/^```\w+\n(.*?)^```/gms)].map(([, code]) => code);
}
