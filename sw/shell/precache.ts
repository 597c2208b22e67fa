import type { Manifest, ShellFile } from './manifest.js';
import { cannotStore, isGone, shellCopy, shellName, shellNames, stored } from './shell.js';

const REVISION = 'Holdfast-Revision';
const PARALLEL_DOWNLOADS = 6;

async function download({ url, revision, integrity }: ShellFile): Promise<Response> {
  // Under a revision the URL stays the same, so the browser's cache may hold the old content.
  const response = await fetch(url, { cache: revision ? 'reload' : 'default', integrity }).catch((error) => {
    throw cannotStore(url, error.message);
  });
  if (!response.ok) throw cannotStore(url, `its status is ${response.status}`);
  if (isGone(response, /\.(css|m?js)(\?|$)/.test(url)))
    throw cannotStore(url, 'the server sends HTML in its place');
  return shellCopy(response, { [REVISION]: encodeURIComponent(revision) });
}

async function findUnchanged({ url, revision }: ShellFile, names: string[]): Promise<Response | undefined> {
  for (const name of names) {
    const response = await stored(name, url);
    if (response?.headers.get(REVISION) === encodeURIComponent(revision)) return response;
  }
  return undefined;
}

/** Stores every file of a version, downloading only what changed. If one fails, nothing of the version stays. */
export async function precache({ files, version }: Manifest, scope: string): Promise<void> {
  const name = shellName(scope, version);
  const earlier = await shellNames(scope);
  const cache = await caches.open(name);
  const queue = [...files.values()];

  async function work(): Promise<void> {
    for (let file = queue.shift(); file; file = queue.shift()) {
      if (await cache.match(file.url)) continue;
      await cache.put(file.url, (await findUnchanged(file, earlier)) ?? (await download(file)));
    }
  }

  try {
    await Promise.all(Array.from({ length: PARALLEL_DOWNLOADS }, work));
  } catch (error) {
    queue.length = 0;
    // The active worker may have the same files, and so the same cache.
    if (!earlier.includes(name)) await caches.delete(name);
    throw error;
  }
}
