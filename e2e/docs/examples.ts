import { existsSync, readFileSync } from 'node:fs';
import { dirname, join, posix } from 'node:path';
import ts from 'typescript';
import { root } from '../harness/bundle.js';

export interface Example {
  page: string;
  /** The page's line on which the code starts. */
  line: number;
  code: string;
  extension: string;
}

/** Every TypeScript or JavaScript block of a Markdown page, in a list or a quote too. */
export function examplesIn(page: string, markdown: string): Example[] {
  const examples: Example[] = [];
  let open: { margin: number; fence: string; example?: Example } | undefined;
  for (const [index, line] of markdown.split(/\r?\n/).entries()) {
    const [, margin = '', fence, language] = /^([\s>]*)(`{3,}|~{3,})\s*([^\s`]*)[^`]*$/.exec(line) ?? [];
    if (!open && fence) {
      open = { margin: margin.length, fence };
      if (/^([jt]sx?|typescript|javascript)$/i.test(language)) {
        open.example = {
          page,
          line: index + 2,
          code: '',
          extension: language.toLowerCase().replace(/^(.)(?:ype|ava)script$/, '$1s'),
        };
        examples.push(open.example);
      }
    } else if (open && fence?.startsWith(open.fence) && !language) open = undefined;
    else if (open?.example) open.example.code += `${line.slice(open.margin)}\n`;
  }
  return examples;
}

/** JavaScript has no annotations. */
const UNTYPED_PARAMETER = 7006;

const options: ts.CompilerOptions = {
  strict: true,
  allowJs: true,
  checkJs: true,
  noEmit: true,
  skipLibCheck: true,
  target: ts.ScriptTarget.ES2022,
  module: ts.ModuleKind.ESNext,
  moduleResolution: ts.ModuleResolutionKind.Bundler,
  moduleDetection: ts.ModuleDetectionKind.Force,
  jsx: ts.JsxEmit.ReactJSX,
  jsxImportSource: 'preact',
  // One program for pages, workers and Node, as each program costs seconds.
  lib: ['es2023', 'dom', 'dom.iterable', 'dom.asynciterable', 'webworker'].map((name) => `lib.${name}.d.ts`),
  types: ['node'],
  typeRoots: [join(root, 'node_modules/@types')],
  paths: sourcePaths(),
};

/** The package's entries by their sources, so that the check needs no build and is never out of date. */
function sourcePaths() {
  const { name, exports } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
  return Object.fromEntries(
    Object.entries<{ types?: string }>(exports)
      .filter(([, { types }]) => types)
      .map(([entry, { types }]) => [
        posix.join(name, entry),
        [join(root, types.replace('dist/types/', '').replace(/\.d\.ts$/, '.ts'))],
      ]),
  );
}

/**
 * The type errors in the examples, as `page:line: message`. Each is a module of its own. It may import a file of
 * e2e/docs/app, as './api.js', for what a user's app would have beside it.
 */
export function typeErrors(examples: Example[]): string[] {
  const files = new Map(
    examples.map((example, index) => [
      join(root, `e2e/docs/app/example-${index}.${example.extension}`).replaceAll('\\', '/'),
      example,
    ]),
  );
  const host = ts.createCompilerHost(options);
  host.readFile = (path) => files.get(path)?.code ?? ts.sys.readFile(path);
  host.directoryExists = (path) =>
    existsSync(path) || [...files.keys()].some((file) => dirname(file) === path);
  const program = ts.createProgram([...files.keys(), join(root, 'e2e/docs/app/globals.d.ts')], options, host);

  return [...files].flatMap(([path, { page, line }]) => {
    const file = program.getSourceFile(path);
    const found = [...program.getSyntacticDiagnostics(file), ...program.getSemanticDiagnostics(file)];
    return found
      .filter(({ code }) => !(path.endsWith('.js') && code === UNTYPED_PARAMETER))
      .map(
        ({ start = 0, messageText }) =>
          `${page}:${line + file.getLineAndCharacterOfPosition(start).line}: ${ts.flattenDiagnosticMessageText(messageText, '\n')}`,
      );
  });
}
