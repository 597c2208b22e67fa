import { mkdir, readFile, writeFile } from 'node:fs/promises';
import { basename, dirname } from 'node:path';
import { parseArgs } from 'node:util';
import { HoldfastError } from '../../core/errors.js';
import type { Command } from '../command.js';
import { inferType } from './infer.js';
import { findDocument, isOpenApi, openApiTypes } from './openapi.js';
import { parseJson } from './parse-json.js';
import { isUrl, readSource } from './read-source.js';

const BANNER = '// Written by `holdfast types`. Run it again instead of editing this file.';

/** `saved-town.json` gives `SavedTown`. */
function nameFrom(path: string): string {
  const words = basename(path)
    .replace(/\..*/, '')
    .match(/\p{L}[\p{L}\d]*/gu) ?? ['sample'];
  const name = words.map((word) => word.replace(/^./u, (first) => first.toUpperCase())).join('');
  return isTypeName(name) ? name : 'Sample';
}

/** A capital rules out every keyword. The output itself uses `Record`. */
function isTypeName(name: string): boolean {
  return /^[A-Z]\w*$/.test(name) && name !== 'Record';
}

async function declarations(names: string[], typeName?: string): Promise<{ code: string; from: string }> {
  const [first = ''] = names;
  const isSearch = names.length === 1 && isUrl(first) && !typeName;
  const sources = isSearch ? [await findDocument(first)] : await Promise.all(names.map(readSource));
  const document = sources.find(isOpenApi);
  if (!document) {
    const name = typeName ?? nameFrom(first);
    const from = `${name}, inferred from ${sources.length} sample${sources.length > 1 ? 's' : ''}`;
    return { code: inferType(name, sources.map(parseJson)), from };
  }
  if (sources.length > 1 || typeName)
    throw new HoldfastError(
      'argument',
      `${document.name} is an OpenAPI document.`,
      'Give it alone, without --name.',
    );
  return { code: await openApiTypes(document), from: `paths and components, from ${document.name}` };
}

async function refuseToReplace(path: string): Promise<void> {
  const content = await readFile(path, 'utf8').catch((error) =>
    error.code === 'ENOENT' ? '' : Promise.reject(error),
  );
  if (content.trim() && !content.includes(BANNER))
    throw new HoldfastError(
      'conflict',
      `${path} was not written by this command.`,
      'Move it, or give another --out.',
    );
}

export const types: Command = {
  usage: 'types SOURCE... [--out FILE] [--name TYPE]',
  summary: 'Write TypeScript types from an OpenAPI document, or from sample JSON responses',
  details: `SOURCE is an OpenAPI 3 file or URL (JSON or YAML), an API's base URL, or one or more samples of one response.
OpenAPI needs the package openapi-typescript.

  --out FILE    Where to write, or - for standard output (default: api.d.ts)
  --name TYPE   The name of the samples' type (default: from the first file's name). With it, a URL is a sample`,

  async run(args) {
    const { positionals, values } = parseArgs({
      args,
      allowPositionals: true,
      options: { out: { type: 'string', short: 'o', default: 'api.d.ts' }, name: { type: 'string' } },
    });
    const { out, name } = values;
    if (!positionals.length)
      throw new HoldfastError(
        'argument',
        'types needs a source.',
        'For example: holdfast types openapi.yaml',
      );
    if (name !== undefined && !isTypeName(name))
      throw new HoldfastError(
        'argument',
        `--name is ${name}.`,
        'Give a type name with a capital, such as Town.',
      );
    if (out !== '-') await refuseToReplace(out);

    const { code, from } = await declarations(positionals, name);
    const content = `${BANNER}\n\n${code}`;
    if (out === '-') return content.trimEnd();
    await mkdir(dirname(out), { recursive: true });
    await writeFile(out, content);
    return `Wrote ${out}: ${from}.`;
  },
};
