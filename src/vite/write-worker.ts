import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { INJECTED_PRECACHE } from '../link/names.js';
import { BUILT_WORKER_START, refuseOtherWorkerIn } from './clashes.js';
import { listFiles, type Served } from './list-files.js';
import { type Settings, workerNames } from './options.js';

/** In development the worker takes over at once, stores no shell, and sees only what the app's code fetches. */
export const DEV_PRELUDE = `self.${INJECTED_PRECACHE} = null;
self.addEventListener('install', () => self.skipWaiting());
self.addEventListener('fetch', (event) => event.request.destination && event.stopImmediatePropagation());
`;

/** Writes the bundled worker into `folder`, behind the list of the files that are `served`. */
export async function writeWorker(
  code: string,
  { folder, served }: { folder: string; served: Served[] },
  settings: Settings,
): Promise<void> {
  refuseOtherWorkerIn(folder, settings);
  const files = JSON.stringify(await listFiles(served, settings));
  for (const name of workerNames(settings))
    await writeFile(join(folder, name), `${BUILT_WORKER_START}${files};\n${code}`);
}
