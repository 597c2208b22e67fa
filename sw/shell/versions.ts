import { shellNames, stored } from './shell.js';

declare const self: ServiceWorkerGlobalScope;

/*
 * A tab that was open when a new version took over still runs the old HTML, and may yet load one of the old
 * scripts. So each version's cache has a note: `null` while it is current, then the ids of the tabs that it served.
 * It is deleted once they have all closed.
 */
type Note = string[] | null;

const noteUrl = (scope: string): string => `${scope}holdfast-tabs`;

async function readNote(scope: string, name: string): Promise<Note | undefined> {
  return (await stored(name, noteUrl(scope)))?.json();
}

async function writeNote(scope: string, name: string, note: Note): Promise<void> {
  await (await caches.open(name)).put(noteUrl(scope), new Response(JSON.stringify(note)));
}

async function openTabs(): Promise<string[]> {
  return (await self.clients.matchAll({ type: 'all' })).map(({ id }) => id);
}

/** Makes `current` the current version, and leaves the open tabs with the one before. */
export async function retireOthers(scope: string, current: string): Promise<void> {
  const tabs = await openTabs();
  for (const name of await shellNames(scope)) {
    if (name !== current && (await readNote(scope, name)) === null) await writeNote(scope, name, tabs);
  }
  await writeNote(scope, current, null);
}

/** The cache of each tab that runs an earlier version. Deletes the versions that no tab runs. */
export async function findOldTabs(scope: string, current: string): Promise<Map<string, string>> {
  const open = await openTabs();
  const oldTabs = new Map<string, string>();
  // Caches are listed oldest first, and a tab that has outlived two versions belongs to the older.
  for (const name of await shellNames(scope)) {
    if (name === current) continue;
    const tabs = (await readNote(scope, name))?.filter((id) => open.includes(id) && !oldTabs.has(id)) ?? [];
    for (const id of tabs) oldTabs.set(id, name);
    const { installing, waiting } = self.registration;
    if (!tabs.length && !installing && !waiting) await caches.delete(name);
  }
  return oldTabs;
}
