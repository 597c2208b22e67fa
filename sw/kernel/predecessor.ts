import { openExisting } from '../../src/link/database.js';
import { scoped } from '../../src/link/names.js';
import type { EveryPart } from './feature.js';
import type { Config } from './options.js';

declare const self: ServiceWorkerGlobalScope;

/*
 * A new version normally waits until a page applies it. A Workbox worker serves the old app from its precache, and that
 * app has never heard of Holdfast, so the wait would last until every tab has closed.
 */

/** Every worker of ours that has run has made the database of users. */
async function hasHoldfastRun(scope: string): Promise<boolean> {
  const database = await openExisting(scoped(scope, 'user'));
  database?.close();
  return !!database;
}

async function cachesToClear(scope: string, { clearWorkboxCaches: named }: Config): Promise<string[]> {
  if (!named) return [];
  const isWorkboxs = (name: string): boolean =>
    name.match(/-(?:precache-v\d+|runtime)-(http.*)/)?.[1] === scope;
  return (await caches.keys()).filter((name) => isWorkboxs(name) || named.includes(name));
}

/** As the worker installs: takes the scope at once, if the worker that holds it is another library's. */
export async function replacePredecessor(scope: string, config: Config, everyPart: EveryPart): Promise<void> {
  if (!self.registration.active) return;
  // A worker that had both Holdfast and Workbox's precache shows itself by that cache.
  const hasPrecache = (await cachesToClear(scope, config)).some((name) => name.includes('-precache-'));
  if (!hasPrecache && (await hasHoldfastRun(scope))) return;
  await everyPart((part) => part.replacing?.());
  // In some browsers this promise waits for the activation, which waits for the install.
  self.skipWaiting();
}

/** As the worker activates, when the earlier one has stopped using them. */
export async function clearWorkboxCaches(scope: string, config: Config): Promise<void> {
  await Promise.all((await cachesToClear(scope, config)).map((name) => caches.delete(name)));
}
