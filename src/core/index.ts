export { parseRateLimit, type RateLimit, type RateLimitInput } from './limits/parse-rate-limit.js';
export type { Quota } from './limits/quota.js';
export type { PolicyEntry, PolicySnapshot } from './tinylfu/w-tinylfu.js';
export { WTinyLfu } from './tinylfu/w-tinylfu.js';
