import { HoldfastError } from '../../../src/core/errors.js';
import { scoped } from '../../../src/link/names.js';
import type { KernelControl } from '../../../src/link/protocol.js';
import type { EveryPart } from '../feature.js';
import type { Basics } from '../runtime.js';
import { pendingOption } from '../users/users.js';

declare const self: ServiceWorkerGlobalScope;

export interface Removal {
  /** From then on the worker touches no request, though it controls the open tabs until they close. */
  begun: boolean;
  /** Notes a write that may be on its way into the outbox. */
  waitFor(response: Promise<unknown>): void;
  uninstall: KernelControl['uninstall'];
}

/** All of this scope's caches in Cache Storage, whichever version made them. */
async function eraseCaches(scope: string): Promise<void> {
  const isOurs = (name: string): boolean => name === scoped(scope, name.split(':')[1] ?? '');
  await Promise.all((await caches.keys()).filter(isOurs).map((name) => caches.delete(name)));
}

/** Undelivered writes are neither dropped nor stranded, unless the app says which. */
export function createRemoval({ scope, bus }: Basics, everyPart: EveryPart): Removal {
  const arriving = new Set<Promise<unknown>>();

  const removal: Removal = {
    begun: false,
    waitFor(response) {
      const forget = (): boolean => arriving.delete(settled);
      const settled: Promise<unknown> = response.then(forget, forget);
      arriving.add(settled);
    },
    async uninstall(options) {
      const pending = pendingOption(options);
      let undelivered = 0;
      if (pending !== 'discard') {
        do {
          await Promise.all(arriving);
          const counts = await everyPart((part) => part.undelivered?.());
          undelivered = counts.reduce<number>((sum, count = 0) => sum + count, 0);
        } while (arriving.size);
      }
      if (undelivered && !pending) {
        throw new HoldfastError(
          'pending-writes',
          `Undelivered writes: ${undelivered}.`,
          "Deliver them first, or pass { pending: 'keep' } or { pending: 'discard' }.",
        );
      }
      removal.begun = true;
      const erasing = everyPart((part) => (undelivered && part.undelivered ? undefined : part.erase?.()));
      await Promise.all([self.registration.unregister(), eraseCaches(scope), erasing]);
      bus.emit('uninstall', undefined);
    },
  };
  return removal;
}
