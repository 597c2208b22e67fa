import { argument, optional, text } from '../../src/core/config/check.js';
import { forgetLearnt } from '../../src/core/limits/budget-state.js';
import { isRead } from '../../src/core/stage.js';
import type { BudgetStatus, LimitsApi } from '../../src/link/api/limits.js';
import { createBreakers } from '../../src/stages/breaker.js';
import { createBudgets } from '../../src/stages/budget.js';
import { createLedger } from '../../src/stages/ledger.js';
import { openLedgerStore } from '../../src/stages/ledger-store.js';
import { createMerger } from '../../src/stages/merge.js';
import { retryStage } from '../../src/stages/retry.js';
import { isOffline, type Surroundings } from '../../src/stages/surroundings.js';
import type { Feature, Part } from '../kernel/feature.js';
import type { Runtime } from '../kernel/runtime.js';
import { budgetControl } from './budget-control.js';
import { createDefinitions } from './definitions.js';
import { createMeter } from './meter.js';
import { type LimitsConfig, type LimitsRoute, limitOptions } from './options.js';

function createLimits({ scope, config, bus, random, report }: Runtime & { config: LimitsConfig }): Part {
  const store = openLedgerStore(scope, report);
  const ledger = createLedger(store);
  const meter = createMeter(
    ledger,
    config.routes.map(({ name }) => name),
  );
  const surroundings: Surroundings = { random, offline: isOffline, count: meter.count };
  const definitions = createDefinitions(ledger, config.budgets);
  const publish = (status: BudgetStatus): void => bus.emit('budget', status);
  const budgets = createBudgets({
    ...surroundings,
    ledger,
    definitions: definitions.current,
    slowStart: config.slowStart,
    publish,
  });
  const breakers = createBreakers({
    ...surroundings,
    ledger,
    publish: (status) => bus.emit('breaker', status),
  });
  const merger = createMerger(surroundings);

  /** The server's quotas were most likely that user's own, or an anonymous visitor's, and so are their paths. */
  async function forgetUser(): Promise<void> {
    merger.forget();
    await Promise.all((await budgets.known()).map((key) => budgets.gate(...key).run(forgetLearnt)));
  }

  return {
    stages({ retry, breaker, budget, maxWaitMs }: LimitsRoute) {
      const spend = budgets.stage(budget, maxWaitMs);
      return {
        request: meter.stage,
        merge: merger.stage,
        retry: retry && retryStage(retry, surroundings),
        breaker: breaker && breakers.stage(breaker),
        budget: (context, next) => definitions.loaded().then(() => spend(context, next)),
      };
    },
    control: (): LimitsApi => ({
      budgets: budgetControl(budgets, definitions, publish),
      breakers: { list: breakers.list, reset: (key) => breakers.reset(argument(optional(text), key, 'key')) },
      metrics: meter.read,
    }),
    start: () => definitions.loaded().then(store?.sweep),
    answered(context, { status }) {
      if (status < 500) breakers.reached(context.request.url);
      if (!isRead(context)) merger.forget();
    },
    unroutedWrite: merger.forget,
    signIn: async (_id, previous) => previous ?? forgetUser(),
    signOut: forgetUser,
    erase: async () => store?.erase(),
  };
}

/**
 * The feature that makes all tabs share budgets. It also brings merged reads, retries, breakers and metrics.
 *
 * @example
 * composeWorker({ features: [limits()], routes: [{ match: '/api/', retry: true }] }).listen();
 */
export function limits(): Feature {
  return { ...limitOptions(), create: createLimits };
}
