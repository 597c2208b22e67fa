import { HoldfastError } from '../../src/core/errors.js';
import type { Pending } from '../../src/link/api/users.js';
import type { Outbox } from '../outbox/outbox.js';
import type { Hooks } from '../runtime.js';

/** The parts to erase. Undelivered writes are neither dropped nor stranded unless the app says which. */
export async function partsToErase(
  parts: Hooks[],
  outbox: Outbox,
  pending: Pending | undefined,
): Promise<Hooks[]> {
  const undelivered = pending === 'discard' ? 0 : await outbox.count();
  if (undelivered && !pending) {
    throw new HoldfastError(
      'pending-writes',
      `Undelivered writes: ${undelivered}.`,
      "Deliver them first, or pass { pending: 'keep' } or { pending: 'discard' }.",
    );
  }
  return parts.filter((part) => !undelivered || part !== outbox);
}
