export { HoldfastError } from '../core/errors.js';
export type { CacheEntry, CacheStats, CacheTarget } from '../link/api/cache.js';
export type { BreakerStatus, BudgetStatus, Metrics } from '../link/api/limits.js';
export type { ExportedWrite, WriteChanges, WriteConflict, WriteInfo } from '../link/api/outbox.js';
export type { SavedSet, SaveOptions, SaveProgress, SaveResult } from '../link/api/saved.js';
export type { Status } from '../link/api/status.js';
export type { Events } from '../link/events.js';
export type { Holdfast } from './holdfast.js';
export { type RegisterOptions, register } from './register.js';
