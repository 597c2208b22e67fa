import { refuseForLackOf } from '../kernel/missing-features.js';
import type { ConflictHooks } from './conflicts/hooks.js';
import type { Records } from './records/records.js';
import type { Drains } from './sending/drains.js';
import type { OutboxState } from './state.js';
import type { Uploads } from './uploads/uploads.js';

/** The outbox's code that few apps need. It is in a bundle only if a feature in sw/add-ons hands it in. */
export interface OutboxAddOns {
  records?(state: OutboxState): Records | undefined;
  conflicts?(state: OutboxState): ConflictHooks;
  uploads?(state: OutboxState, drainUpTo: Drains['drainUpTo']): Uploads;
}

/** For a worker without `conflicts()`: throws if an option asks for it. */
export function refuseConflictOptions({ outbox, routes }: OutboxState['config']): void {
  function check(conflicts: string | undefined, path: string): void {
    if (conflicts && conflicts !== 'overwrite') refuseForLackOf('conflicts', `${path}.outbox.conflicts`);
  }
  check(outbox.conflicts, 'options');
  for (const [index, route] of routes.entries()) check(route.outbox?.conflicts, `options.routes[${index}]`);
}

/** The same for a worker without `uploads()`. */
export function refuseUploadOptions({ routes }: OutboxState['config']): void {
  const index = routes.findIndex(({ outbox }) => outbox?.resumable);
  if (index >= 0) refuseForLackOf('uploads', `options.routes[${index}].outbox.resumable`);
}
