import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Page } from '@playwright/test';
import ts from 'typescript';

/** For each entry of the built package in `folder`: its file, the names of its types file, and those of its code. */
export async function exportedNames(folder: string) {
  const { exports } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
  const found = {};
  for (const [entry, target] of Object.entries(exports)) {
    if (typeof target === 'string') {
      found[entry] = { file: target };
      continue;
    }
    const types = join(folder, target.types);
    const program = ts.createProgram([types], { noLib: true, noResolve: true, types: [] });
    const checker = program.getTypeChecker();
    const declared = checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(types)));
    found[entry] = {
      declared: declared.map(({ name }) => name).sort(),
      values: Object.keys(await import(pathToFileURL(join(folder, target.default)).href)),
    };
  }
  return found;
}

/** Every member of `hf` and of the global `Holdfast`, with its type, in a page that has the tag and in its worker. */
export async function memberNames(page: Page) {
  const members = (value, path) =>
    Object.entries(value).flatMap(([key, member]) => [
      `${path}.${key}: ${typeof member}`,
      ...(member?.constructor === Object ? members(member, `${path}.${key}`) : []),
    ]);
  const list = (name: string) =>
    `(() => { const members = ${members}; return members(${name}, '${name}'); })()`;
  const [worker] = page.context().serviceWorkers();
  return {
    page: [...(await page.evaluate(list('Holdfast'))), ...(await page.evaluate(list('hf')))],
    worker: await worker.evaluate(list('Holdfast')),
  };
}
