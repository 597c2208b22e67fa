import { astro } from './adapters/astro.js';
import { forms } from './adapters/forms.js';
import { graphql } from './adapters/graphql.js';
import { htmx } from './adapters/htmx.js';
import { next } from './adapters/next.js';
import { reactRouter } from './adapters/react-router.js';
import { sveltekit } from './adapters/sveltekit.js';
import { trpc } from './adapters/trpc.js';
import { turbo } from './adapters/turbo.js';
import { adaptedReads } from './add-ons/adapted-reads.js';
import { conflicts } from './add-ons/conflicts.js';
import { records } from './add-ons/records.js';
import { savedSets } from './add-ons/saved-sets.js';
import { uploads } from './add-ons/uploads.js';
import { cache } from './cache/cache.js';
import { type HoldfastWorker, startWorker } from './kernel/worker.js';
import { limits } from './limits/limits.js';
import { outbox } from './outbox/outbox.js';
import type { WorkerOptions } from './worker-options.js';

/**
 * Makes the service worker's request layer, with every feature and the default adapters. A wrong option throws here,
 * and `register` rejects with its message.
 *
 * @example
 * createWorker({ routes: [{ match: '/api/', cache: 'network-first', outbox: true }] }).listen();
 */
export function createWorker(options: WorkerOptions = {}): HoldfastWorker {
  // The first adapter to claim a request has it, and many protocols send what looks like a form.
  const adapters = [htmx(), turbo(), next(), sveltekit(), astro(), reactRouter(), graphql(), trpc(), forms()];
  return startWorker(
    [cache(), outbox(), limits(), adaptedReads(), records(), conflicts(), savedSets(), uploads()],
    options,
    adapters,
  );
}
