import type { BudgetWindow } from '../limits/spend-log.js';
import {
  type Check,
  count,
  fields,
  flag,
  isObject,
  list,
  nonNegative,
  oneOf,
  optional,
  positive,
  token,
} from './check.js';

export type { BudgetWindow };

/**
 * A budget with more than its windows. With no windows, it learns them from the server.
 *
 * @example
 * const perKey: BudgetOptions = { limit: 60, windowMs: 60_000, concurrency: 2, per: { header: 'X-Api-Key' } };
 */
export interface BudgetOptions extends Partial<BudgetWindow> {
  /** Further windows, all of which must have room. */
  windows?: BudgetWindow[];
  /** Keeps a separate count for each origin, path, user or value of a header. */
  per?: 'origin' | 'path' | 'user' | { header: string };
  /** The most requests in flight. Default: no cap. */
  concurrency?: number;
  /** A request that would wait longer is refused at once. Default: 25,000. */
  maxWaitMs?: number;
  /** The most requests that may wait. Default: 1,000. */
  maxWaiting?: number;
  /** Approaches a server that shows no limit slowly, in case it has a silent one. Default: the worker's `slowStart`. */
  slowStart?: boolean;
}

export interface RetryOptions {
  /** The most attempts, the first included. Default: 3. */
  attempts?: number;
  /** The longest wait before the first retry; it doubles from there. Default: 300. */
  baseMs?: number;
  /** The longest wait before any retry. A longer `Retry-After` ends the retries. Default: 10,000. */
  maxMs?: number;
  /** The retries that each request earns for its origin, which can save up 10. Default: 0.2. */
  ratio?: number;
}

export interface BreakerOptions {
  /** Default: `origin`. */
  per?: 'origin' | 'route';
  /** How many failures in a row open it. Default: 5. */
  failures?: number;
  /** How long it stays open. Default: 10,000. */
  openMs?: number;
  /** How many requests may test the server while it is half-open. Default: 1. */
  probes?: number;
}

export type Budget = ReturnType<typeof checkBudget>;

function checkWindow(value: unknown, path: string): BudgetWindow {
  return fields(value, path, { limit: count, windowMs: positive });
}

function checkPer(value: unknown, path: string): BudgetOptions['per'] {
  return isObject(value)
    ? fields(value, path, { header: token })
    : oneOf('origin', 'path', 'user')(value, path);
}

export function checkBudget(value: unknown, path: string) {
  const stacked = Array.isArray(value) && { windows: list(checkWindow)(value, path) };
  const { limit, windowMs, ...budget } = fields(stacked || value, path, {
    limit: optional(count),
    windowMs: optional(positive),
    windows: optional(list(checkWindow), []),
    per: optional(checkPer),
    concurrency: optional(count),
    maxWaitMs: optional(nonNegative, 25_000),
    maxWaiting: optional(nonNegative, 1000),
    // It has no default here, because a change made at run time is stored with the JSON of the budget that it changed.
    slowStart: optional(flag),
  });
  if (limit || windowMs) budget.windows.unshift(checkWindow({ limit, windowMs }, path));
  return budget;
}

export function checkRetry(value: unknown, path: string): Required<RetryOptions> {
  return fields(value, path, {
    attempts: optional(count, 3),
    baseMs: optional(nonNegative, 300),
    maxMs: optional(nonNegative, 10_000),
    ratio: optional(nonNegative, 0.2),
  });
}

export function checkBreaker(value: unknown, path: string): Required<BreakerOptions> {
  return fields(value, path, {
    per: optional(oneOf('origin', 'route'), 'origin'),
    failures: optional(count, 5),
    openMs: optional(positive, 10_000),
    probes: optional(count, 1),
  });
}

/** For a feature that is off unless it is given `true` or its options. */
export function optIn<T>(check: Check<T>): Check<T | undefined> {
  return (value = false, path) => (value === false ? undefined : check(value === true ? {} : value, path));
}
