import type { WriteInfo } from 'holdfast-sw';
import { listPathOf } from '../../shared/paths.js';
import { Cell } from './cell.js';
import { hf } from './holdfast.js';
import { reload, reloadSoon } from './resources.js';

/** The signed-in user's undelivered writes, oldest first. */
export const writes = new Cell<WriteInfo[]>([]);

/** Keeps this tab in step with the worker and the other tabs. Holdfast sends its events to all of them. */
export function followChanges(): void {
  addEventListener('online', () => reload('/api/'));
  if (!hf) return;

  hf.outbox.watch((list) => writes.set(list));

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
