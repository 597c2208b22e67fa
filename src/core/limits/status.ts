import type { BudgetRules, BudgetState } from './budget-state.js';
import { currentRate } from './hold.js';
import { type BudgetWindow, spentSince } from './spend-log.js';
import { findObstacles } from './verdict.js';

export interface LimitStatus {
  /** Set by the app, stated by the server, or inferred from refusals. */
  source: 'configured' | 'advertised' | 'guessed';
  limit?: number | undefined;
  windowMs?: number | undefined;
  /** Absent when it is not known, as after a reset. */
  remaining?: number | undefined;
}

export interface BudgetReading {
  limits: LimitStatus[];
  inFlight: number;
  /** How long until the budget has room for one more request; 0 if it has now. */
  waitMs: number;
}

export function readBudget(state: BudgetState, rules: BudgetRules, now: number): BudgetReading {
  const inFlight = state.flights.length;
  const counted = (source: LimitStatus['source'], window: BudgetWindow, log = state.log): LimitStatus => ({
    source,
    ...window,
    remaining: Math.max(0, window.limit - inFlight - spentSince(log, now - window.windowMs)),
  });
  const waits = findObstacles(state, rules, { path: '', joinedAt: now }, 0, now).map(({ kind, until }) =>
    /limit|guess|reserve/.test(kind) ? until - now : 0,
  );
  return {
    limits: [
      ...rules.windows.map((window) => counted('configured', window)),
      ...state.quotas.map(
        ({ limit, windowMs, remaining, resetAt }): LimitStatus => ({
          source: 'advertised',
          limit,
          windowMs,
          remaining: now < resetAt ? remaining : undefined,
        }),
      ),
      ...state.holds.flatMap((hold) => {
        const rate = currentRate(hold, now);
        return rate ? counted('guessed', rate, hold.log) : [];
      }),
    ],
    inFlight,
    waitMs: Math.ceil(Math.max(0, ...waits)),
  };
}
