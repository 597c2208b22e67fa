import type { Hold } from './hold.js';
import type { KnownQuota } from './known-quota.js';
import type { Flight } from './obstacle.js';
import type { BudgetWindow, SpendLog } from './spend-log.js';

/** What the app says about a budget. */
export interface BudgetRules {
  windows: BudgetWindow[];
  concurrency?: number | undefined;
  maxWaitMs: number;
  maxWaiting: number;
  slowStart?: boolean | undefined;
  /** The app named it, so its routes belong together and a refusal on one of them pauses them all. */
  named: boolean;
}

/** A resource whose refusals concern no others; see lone-refusals.ts. */
interface LoneResource {
  resource: number;
  /** The end of the wait that it was last told, or else the time of that refusal. */
  until: number;
  /** It has been accepted since, so it may have met a shared limit after all. */
  hasPassed: boolean;
}

/** All that is known of one budget, as plain data. The functions that take it change it in place. */
export interface BudgetState {
  /** The requests in flight from every process, oldest first. */
  flights: Flight[];
  log: SpendLog;
  /** The limits that the server has advertised. */
  quotas: KnownQuota[];
  /** The pauses and rates that were inferred from refusals. */
  holds: Hold[];
  lone?: LoneResource[] | undefined;
  /** The families of paths that have answered. */
  families: string[];
  /** How many flights have ended. It orders requests and answers without a clock. */
  answers: number;
  /** Answers since the last refusal, up to `FULL_TRUST`. */
  trust: number;
  /** The server's clock is at least this far ahead of the budget's. */
  skewMs?: number;
  /** In [0, 1), drawn anew with each answer. */
  jitter: number;
}

export const FULL_TRUST = 200;
export const MAX_FAMILIES = 32;

export function newBudget(): BudgetState {
  return { flights: [], log: [], quotas: [], holds: [], families: [], answers: 0, trust: 0, jitter: 0 };
}

/** Whether the server has shown a limit. */
export function hasLearntLimit({ quotas, holds }: BudgetState): boolean {
  return quotas.length + holds.length > 0;
}

/** Keeps what was spent, and starts learning again. A server that has shown no limit stays known for that. */
export function forgetLearnt(state: BudgetState): void {
  if (hasLearntLimit(state)) state.trust = 0;
  Object.assign(state, { quotas: [], holds: [], lone: [], families: [] });
}
