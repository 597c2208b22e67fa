import { fields, optional, text } from '../../core/config/check.js';
import { type BudgetOptions, checkBudget } from '../../core/config/limit-options.js';
import type { Stage } from '../../core/stage.js';
import type { BudgetsApi } from '../../link/api/limits.js';
import { type Budgets, createBudgets } from '../../stages/budget.js';
import { createLedger } from '../../stages/ledger.js';
import { openLedgerStore } from '../../stages/ledger-store.js';
import { isOffline } from '../../stages/surroundings.js';
import { report } from '../call/notify.js';
import { standingAside } from './standing-aside.js';

export interface ClientBudgetOptions extends BudgetOptions {
  /** In a browser, budgets of one name are one: in every tab, and in the worker. Default: one for each origin. */
  name?: string;
  /** The worker's scope, if it is not `/`. */
  scope?: string;
}

export interface ClientBudget extends Stage {
  /** Waits in the budget's line and spends one request, as `hf.budgets.acquire` does, with no need of a worker. */
  acquire(options?: Parameters<BudgetsApi['acquire']>[1]): Promise<void>;
}

/**
 * Paces requests, as a route's budget does. It stands aside for every request that a route matches, unless the
 * worker has no limits feature.
 *
 * @example
 * createClient({ baseUrl, use: [budget({ name: 'api', limit: 60, windowMs: 60_000 })] });
 */
export function budget({
  name: givenName,
  scope: givenScope,
  ...rules
}: ClientBudgetOptions = {}): ClientBudget {
  const { name, scope } = fields({ name: givenName, scope: givenScope }, 'budget', {
    // Limits that two APIs shared by accident would be kept by neither.
    name: Object.keys(rules).some((key) => key !== 'slowStart') ? text : optional(text),
    scope: optional(text, '/'),
  });
  const checked = checkBudget(rules, 'budget');
  const definitions = new Map(name ? [[name, checked]] : []);
  let budgets: Budgets | undefined;

  // Opened on first use, because on a controlled page the worker may pace every request.
  function open(): Budgets {
    budgets ??= createBudgets({
      ledger: createLedger(
        globalThis.location && openLedgerStore(new URL(scope, location.href).href, report),
      ),
      definitions,
      slowStart: checked.slowStart,
      random: Math.random,
      offline: isOffline,
    });
    return budgets;
  }

  const stage = standingAside(
    (route) => route.limits !== false,
    (context, next) => open().stage(name)(context, next),
  );
  const acquire: ClientBudget['acquire'] = async (options) =>
    open().acquire(text(name, 'budget.name'), options);
  return Object.assign(stage, { acquire });
}
