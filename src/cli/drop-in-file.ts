import { readFile } from 'node:fs/promises';
import { createRequire } from 'node:module';

/** The holdfast.js of the package that this command came with. */
export function readDropIn(): Promise<string> {
  return readFile(createRequire(import.meta.url).resolve('holdfast-sw/holdfast.js'), 'utf8');
}

/** Whether a script is some version of holdfast.js. They all begin alike. */
export function isDropIn(script: string): boolean {
  return script.startsWith('/*! holdfast-sw ');
}
