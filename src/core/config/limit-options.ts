import {
  type Checked,
  count,
  fields,
  flag,
  oneOrMany,
  optional,
  positive,
  record,
  refuse,
  text,
} from './check.js';

export interface BudgetWindow {
  limit: number;
  windowMs: number;
}

/** The keys that limits add to a route. */
export interface RouteLimitOptions {
  budget?: string;
  retry?: boolean;
  breaker?: boolean;
}

export function routeLimitChecks() {
  return { budget: optional(text), retry: optional(flag), breaker: optional(flag) };
}

export type RouteLimits = Checked<ReturnType<typeof routeLimitChecks>>;

/** The keys that limits add to the worker's options. */
export interface LimitOptions {
  budgets?: Record<string, BudgetWindow | BudgetWindow[]>;
}

export function limitChecks() {
  const window = (value: unknown, path: string) => fields(value, path, { limit: count, windowMs: positive });
  return { budgets: optional(record(oneOrMany(window)), {}) };
}

export type Limits = Checked<ReturnType<typeof limitChecks>>;

export function checkBudgetName({ budget }: RouteLimits, { budgets }: Limits, routePath: string): void {
  if (budget !== undefined && !Object.hasOwn(budgets, budget)) {
    refuse(
      `${routePath}.budget`,
      `is "${budget}", which is not defined`,
      'Add it to budgets, or leave it out',
    );
  }
}
