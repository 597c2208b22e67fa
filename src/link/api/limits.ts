import type { BudgetWindow } from '../../core/config/limit-options.js';

export interface BudgetsApi {
  list(): Promise<unknown[]>;
  acquire(name: string): Promise<unknown>;
  set(name: string, windows: BudgetWindow | BudgetWindow[]): Promise<void>;
  remove(name: string): Promise<void>;
}

export interface BreakersApi {
  list(): Promise<unknown[]>;
  reset(key?: string): Promise<void>;
}

export interface LimitsApi {
  budgets: BudgetsApi;
  breakers: BreakersApi;
  metrics(): Promise<unknown>;
}

export interface LimitsEvents {
  budget: { name: string };
}
