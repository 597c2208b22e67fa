export { type KeepLatestOptions, keepLatest } from './keep-latest.js';
export { type PendingWrite, type ReadYourWritesOptions, readYourWrites } from './read-your-writes.js';
export { type TemporaryIdOptions, temporaryIds } from './temporary-ids.js';
