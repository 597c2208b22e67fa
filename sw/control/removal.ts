import { HoldfastError } from '../../src/core/errors.js';
import type { Control } from '../../src/link/protocol.js';
import type { Outbox } from '../outbox/outbox.js';
import type { Hooks, Runtime } from '../runtime.js';
import { eraseShells } from '../shell/shell.js';
import { pendingOption } from '../users/users.js';

declare const self: ServiceWorkerGlobalScope;

export interface Removal {
  /** From then on the worker touches no request, though it controls the open tabs until they close. */
  begun: boolean;
  /** Notes a write that may be on its way into the outbox. */
  waitFor(response: Promise<unknown>): void;
  uninstall: Control['uninstall'];
}

/** Undelivered writes are neither dropped nor stranded, unless the app says which. */
export function createRemoval({ scope, bus }: Runtime, parts: Hooks[], outbox: Outbox): Removal {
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
          undelivered = await outbox.count();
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
      const erasures = parts.map((part) => (undelivered && part === outbox) || part.erase?.());
      await Promise.all([self.registration.unregister(), eraseShells(scope), ...erasures]);
      bus.emit('uninstall', undefined);
    },
  };
  return removal;
}
