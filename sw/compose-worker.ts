import type { Feature } from './kernel/feature.js';
import { type HoldfastWorker, startWorker } from './kernel/worker.js';
import type { WorkerOptions } from './worker-options.js';

export interface ComposeOptions extends WorkerOptions {
  features: Feature[];
}

/**
 * `createWorker` with only the features named, so that a bundler drops the rest. An option or a control call that
 * needs another is an error that names its import.
 *
 * @example
 * composeWorker({ features: [cache()], routes: [{ match: '/api/', cache: 'cache-first' }] }).listen();
 */
export function composeWorker(options: ComposeOptions): HoldfastWorker {
  const { features, ...rest } = options ?? {};
  return startWorker(features, rest);
}
