import { argument, isObject, text } from '../../src/core/config/check.js';
import { checkBudget } from '../../src/core/config/limit-options.js';
import { HoldfastError } from '../../src/core/errors.js';
import { forgetLearnt } from '../../src/core/limits/budget-state.js';
import type { BudgetStatus, BudgetsApi } from '../../src/link/api/limits.js';
import type { Budgets } from '../../src/stages/budget.js';
import type { Definitions } from './definitions.js';

export function budgetControl(
  { acquire, gate, known }: Budgets,
  { current, loaded, change }: Definitions,
  publish: (status: BudgetStatus) => void,
): BudgetsApi {
  const statusOf = async ([name, part]: [string, string]): Promise<BudgetStatus> => ({
    name,
    part,
    ...(await gate(name, part).read()),
  });
  const partsOf = async (name: string): Promise<[string, string][]> =>
    (await known()).filter(([other]) => other === name);

  async function list(): Promise<BudgetStatus[]> {
    await loaded();
    const all = await Promise.all((await known()).map(statusOf));
    return all.filter(({ name, limits, waitMs }) => current.has(name) || limits.length || waitMs);
  }

  async function demandKnown(name: string): Promise<void> {
    await loaded();
    if (current.has(argument(text, name, 'name')) || (await list()).some((status) => status.name === name))
      return;
    throw new HoldfastError(
      'not-found',
      `There is no budget "${name}".`,
      'Define it, or take a name from list().',
    );
  }

  return {
    list,
    async acquire(name, options) {
      await demandKnown(name);
      await acquire(name, options);
    },
    async set(name, budget) {
      argument(text, name, 'name');
      const checked = argument(checkBudget, budget, 'budget');
      await loaded();
      const given = isObject(budget) ? budget : { windows: budget };
      const changes = Object.entries(checked).filter(
        ([key]) => key in given || (key === 'windows' && 'limit' in given),
      );
      await change(name, { ...checked, ...current.get(name), ...Object.fromEntries(changes) });
      for (const key of await partsOf(name)) publish(await statusOf(key));
    },
    async remove(name) {
      await demandKnown(name);
      const parts = await partsOf(name);
      await change(name, undefined);
      for (const key of parts) {
        gate(...key).run(forgetLearnt);
        publish(await statusOf(key));
      }
    },
  };
}
