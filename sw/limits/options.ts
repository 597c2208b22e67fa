import {
  type Checked,
  flag,
  nonNegative,
  optional,
  record,
  refuse,
  text,
} from '../../src/core/config/check.js';
import {
  type BreakerOptions,
  type BudgetOptions,
  type BudgetWindow,
  checkBreaker,
  checkBudget,
  checkRetry,
  optIn,
  type RetryOptions,
} from '../../src/core/config/limit-options.js';
import type { Config, FeatureOptions, Route } from '../kernel/options.js';

/** The keys that limits add to a route. */
export interface RouteLimitOptions {
  /** A name from `budgets`. Default: a budget that is learnt for the request's origin. */
  budget?: string;
  /** Overrides the budget's `maxWaitMs`. */
  maxWaitMs?: number;
  retry?: boolean | RetryOptions;
  breaker?: boolean | BreakerOptions;
}

/** The keys that limits add to the worker's options. */
export interface LimitOptions {
  budgets?: Record<string, BudgetOptions | BudgetWindow[]>;
  /** Approaches servers that show no limit slowly, in case they have a silent one. Default: false. */
  slowStart?: boolean;
}

// As functions, these leave nothing for a bundler to keep in a worker without limits.
const checkBudgets = (value: unknown, path: string) => optional(record(checkBudget), {})(value, path);
const routeChecks = () => ({
  budget: optional(text),
  maxWaitMs: optional(nonNegative),
  retry: optIn(checkRetry),
  breaker: optIn(checkBreaker),
});

export type LimitsRoute = Route & Checked<ReturnType<typeof routeChecks>>;

export interface LimitsConfig extends Config {
  budgets: ReturnType<typeof checkBudgets>;
  slowStart: boolean;
}

export function limitOptions(): FeatureOptions {
  return {
    name: 'limits',
    options: { budgets: checkBudgets, slowStart: optional(flag, false) },
    routeOptions: routeChecks(),
    checkRoute({ budget }: LimitsRoute, { budgets }: LimitsConfig, path: string) {
      if (budget !== undefined && !Object.hasOwn(budgets, budget))
        refuse(
          `${path}.budget`,
          `is "${budget}", which is not defined`,
          'Add it to budgets, or leave it out',
        );
    },
  };
}
