export type {
  BreakerOptions,
  BudgetOptions,
  BudgetWindow,
  RetryOptions,
} from '../../src/core/config/limit-options.js';
export { type BatchOptions, batch } from '../../src/stages/batch.js';
