import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { ResolvedConfig } from 'vite';
import { HoldfastError } from '../core/errors.js';
import { INJECTED_PRECACHE } from '../link/names.js';
import { type Settings, workerNames } from './options.js';

/** How every worker that this plugin writes begins. */
export const BUILT_WORKER_START = `'use strict';self.${INJECTED_PRECACHE}=`;

const ONE_WORKER = 'A scope has room for one service worker.';
const BESIDE_PWA =
  'To keep vite-plugin-pwa, remove holdfast() and call createWorker in its injectManifest worker. Otherwise remove ' +
  'VitePWA(), and Holdfast replaces its worker. docs/guides/workbox.md in the manual has both.';

interface PwaApi {
  /** `undefined` if it is disabled, or adds no registration of its own. */
  registerSWData?(): { inlinePath: string; scope: string } | undefined;
}

export function clash(what: string, remedy: string): HoldfastError {
  return new HoldfastError('config', `${what} ${ONE_WORKER}`, remedy);
}

/** Stops if a file that is not ours has one of the worker's names, since one of the two would be overwritten. */
export function refuseOtherWorkerIn(folder: string, settings: Settings): void {
  for (const file of workerNames(settings).map((name) => join(folder, name))) {
    if (!existsSync(file)) continue;
    const content = readFileSync(file, 'utf8');
    if (content.startsWith(BUILT_WORKER_START)) continue;
    const remedy = `Move its code into ${settings.worker} and delete it, or stop the plugin that writes it.`;
    throw clash(
      `${file} is another worker with the name of Holdfast's.`,
      /workbox/.test(content) ? `${remedy} ${BESIDE_PWA}` : remedy,
    );
  }
}

/** Stops if vite-plugin-pwa registers a worker for our scope. Under two names, each page load would swap the two. */
export function refusePwaPlugin({ plugins }: ResolvedConfig, scope: string): void {
  const api: PwaApi | undefined = plugins.find(({ name }) => name === 'vite-plugin-pwa')?.api;
  const theirs = api?.registerSWData?.();
  if (theirs && (theirs.scope === scope || theirs.scope.startsWith('.')))
    throw clash(
      `vite-plugin-pwa registers ${theirs.inlinePath}, and holdfast() a worker of its own.`,
      BESIDE_PWA,
    );
}
