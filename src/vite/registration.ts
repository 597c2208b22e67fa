import { HoldfastError } from '../core/errors.js';
import type { Settings } from './options.js';

export const REGISTER_ID = '/@holdfast/register.js';

/** The module that registers the worker. Under a relative base it finds the worker from its own place, in `assetsDir`. */
export function registration(base: string, assetsDir: string, { fileName, replaces }: Settings): string {
  const up = '../'.repeat(assetsDir.split('/').filter(Boolean).length);
  const url = base.startsWith('.')
    ? `new URL(/* @vite-ignore */ ${JSON.stringify(up + fileName)}, import.meta.url).href`
    : JSON.stringify(base + fileName);
  const options = `{ worker: ${url}${replaces.length ? ', replace: true' : ''} }`;
  return `import { register } from 'holdfast-sw';\nglobalThis.Holdfast = { ready: register(${options}) };\n`;
}

export function cannotRegister(reason: string): HoldfastError {
  return new HoldfastError(
    'config',
    `holdfast() cannot register the worker: ${reason}.`,
    "Set register: false, and call register({ worker }) from holdfast-sw in your pages' own code. Or use the tag in " +
      'place of the plugin: npx holdfast init.',
  );
}
