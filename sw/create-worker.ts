import { formsAdapter } from './adapters/forms.js';
import { cache } from './cache/cache.js';
import { type HoldfastWorker, startWorker } from './kernel/worker.js';
import { limits } from './limits/limits.js';
import { outboxWith } from './outbox/outbox.js';
import type { WorkerOptions } from './worker-options.js';

/**
 * Makes the service worker's request layer, with every feature and the default adapters. A wrong option throws here,
 * and `register` rejects with its message.
 *
 * @example
 * createWorker({ routes: [{ match: '/api/', cache: 'network-first', outbox: true }] }).listen();
 */
export function createWorker(options: WorkerOptions = {}): HoldfastWorker {
  return startWorker([cache(), outboxWith([formsAdapter]), limits()], options);
}
