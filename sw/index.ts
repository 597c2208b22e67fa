export type { Adapter, AdapterAnswer, AdapterRead, AdapterRequest } from '../src/core/adapter.js';
export type {
  BreakerOptions,
  BudgetOptions,
  BudgetWindow,
  RetryOptions,
} from '../src/core/config/limit-options.js';
export { HoldfastError } from '../src/core/errors.js';
export type { Extension } from '../src/core/extension.js';
export type { Pattern } from '../src/core/pattern.js';
export type { JsonAnswer, Listing, RecordChange, RecordProtocol, RecordQuery } from '../src/core/records.js';
export type { Context, Next, Stage } from '../src/core/stage.js';
export { type BatchOptions, batch } from '../src/stages/batch.js';
export { type TraceContextOptions, traceContext } from '../src/stages/trace-context.js';
export { astro } from './adapters/astro.js';
export { forms } from './adapters/forms.js';
export { graphql } from './adapters/graphql.js';
export { htmx } from './adapters/htmx.js';
export { jwt } from './adapters/jwt.js';
export { next } from './adapters/next.js';
export { type PostgrestOptions, postgrest } from './adapters/postgrest.js';
export { reactRouter } from './adapters/react-router.js';
export { type RestOptions, rest } from './adapters/rest.js';
export { sveltekit } from './adapters/sveltekit.js';
export { type TrpcOptions, trpc } from './adapters/trpc.js';
export { turbo } from './adapters/turbo.js';
export { adaptedReads } from './add-ons/adapted-reads.js';
export { conflicts } from './add-ons/conflicts.js';
export { records } from './add-ons/records.js';
export { savedSets } from './add-ons/saved-sets.js';
export { uploads } from './add-ons/uploads.js';
export { cache } from './cache/cache.js';
export { graphqlReads, postReads } from './cache/post-reads.js';
export { composeWorker } from './compose-worker.js';
export { createWorker } from './create-worker.js';
export type { Feature } from './kernel/feature.js';
export type { HoldfastWorker } from './kernel/worker.js';
export { limits } from './limits/limits.js';
export { type KeepLatestOptions, keepLatest } from './outbox/extensions/keep-latest.js';
export {
  type PendingWrite,
  type ReadYourWritesOptions,
  readYourWrites,
} from './outbox/extensions/read-your-writes.js';
export { type TemporaryIdOptions, temporaryIds } from './outbox/extensions/temporary-ids.js';
export { outbox } from './outbox/outbox.js';
export { type AppShellOptions, appShell } from './shell/app-shell.js';
export type { RouteOptions, WorkerOptions } from './worker-options.js';
