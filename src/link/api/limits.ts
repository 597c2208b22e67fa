import type { Breaker } from '../../core/breaker.js';
import type { BudgetOptions, BudgetWindow } from '../../core/config/limit-options.js';
import type { BudgetReading } from '../../core/limits/status.js';
import type { Summary } from '../../core/metrics.js';

/**
 * A budget at one moment.
 *
 * @example
 * hf.on('budget', ({ name, limits }: BudgetStatus) => console.log(name, limits[0]?.remaining));
 */
export interface BudgetStatus extends BudgetReading {
  /** Its name in `budgets`, or the origin that it was learnt for. */
  name: string;
  /** With `per`: the origin or path, or a hash of the user or the header. Otherwise empty. */
  part: string;
  waiting: number;
}

/**
 * A circuit breaker at one moment.
 *
 * @example
 * hf.on('breaker', ({ key, state }: BreakerStatus) => console.log(`${key} is ${state}`));
 */
export interface BreakerStatus extends Pick<Breaker, 'state' | 'failures'> {
  /** The origin, or the route's name. */
  key: string;
  /** How long until an open breaker lets a probe through. */
  waitMs: number;
}

/**
 * The totals over all routes, and each route's own by its name.
 *
 * @example
 * const { hitRatio, routes }: Metrics = await hf.metrics();
 */
export interface Metrics extends Summary {
  routes: Record<string, Summary>;
}

export interface BudgetsApi {
  list(): Promise<BudgetStatus[]>;
  /** Waits in the budget's line and spends one request. Rejects at once if that would take past `maxWaitMs`. */
  acquire(name: string, options?: { part?: string; maxWaitMs?: number }): Promise<void>;
  /** Defines a budget or changes it. Options that are left out, and what was spent, stay. */
  set(name: string, budget: BudgetOptions | BudgetWindow[]): Promise<void>;
  /** Drops a budget's windows and what it has learnt. Its routes go on, and learn anew. */
  remove(name: string): Promise<void>;
}

export interface BreakersApi {
  list(): Promise<BreakerStatus[]>;
  /** Closes one breaker, or all. */
  reset(key?: string): Promise<void>;
}

export interface LimitsApi {
  budgets: BudgetsApi;
  breakers: BreakersApi;
  metrics(): Promise<Metrics>;
}

export interface LimitsEvents {
  /** A budget that has a limit was spent from, or has changed. At most 20 a second for each. */
  budget: BudgetStatus;
  /** A breaker has changed its state. */
  breaker: BreakerStatus;
}
