import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { bundle, root } from './bundle.js';

export const gzipped = (code: string) => gzipSync(code, { level: 9 }).length;

/** A module with all that it imports, as an app would ship it. */
export const minified = (source: string) => bundle(source, { minify: true, format: 'esm' });

export const dropIn = () => readFileSync(`${root}/dist/holdfast.js`, 'utf8');
export const pageEntry = () => minified("export * from 'holdfast-sw'");
export const plainWorker = () =>
  minified("import { createWorker } from 'holdfast-sw/sw'; createWorker().listen()");
