import { FAVOURITES, listPathOf } from '../../shared/paths.js';
import { hf } from './holdfast.js';
import { refreshAll, reloadSoon } from './resources.js';

/** Keeps this tab in step with the worker and the other tabs. Holdfast sends its events to all of them. */
export function followChanges(): void {
  if (!hf) return;

  let wasOnline = true;
  hf.status.subscribe(({ connection }) => {
    if (connection === 'online' && !wasOnline) refreshAll();
    wasOnline = connection === 'online';
  });
  // The read meets the same 401 as the write, and the page then offers to sign in.
  hf.on('write-paused', () => reloadSoon(FAVOURITES));

  // The server has not changed, so the stored copy will do. The worker lays the waiting writes over it.
  hf.on('write-queued', ({ url }) => reloadSoon(listPathOf(url), 'force-cache'));
  for (const type of ['write-delivered', 'write-failed', 'write-discarded'] as const) {
    hf.on(type, ({ url }) => reloadSoon(listPathOf(url)));
  }

  hf.on('cache-update', ({ url }) => reloadSoon(new URL(url).pathname, 'force-cache'));
  hf.on('cache-remove', ({ reason, urls }) => {
    if (reason === 'invalidated') for (const url of urls) reloadSoon(new URL(url).pathname);
  });
}
