import type { Budget } from '../../src/core/config/limit-options.js';
import type { Ledger } from '../../src/stages/ledger.js';

/** The budgets as they stand: those in the options, with the changes that the app made at run time. */
export interface Definitions {
  current: Map<string, Budget>;
  /** Settles once the stored changes are in `current`. */
  loaded(): Promise<void>;
  /** `undefined` removes the budget. */
  change(name: string, budget: Budget | undefined): Promise<void>;
}

/** By name: the new budget, and the configured one that it replaced, as JSON. */
type Changes = Map<string, { budget: Budget | undefined; over: string | undefined }>;

export function createDefinitions(ledger: Ledger, budgets: Record<string, Budget>): Definitions {
  const configured = new Map(Object.entries(budgets));
  const current = new Map(configured);
  const asConfigured = (name: string): string | undefined => JSON.stringify(configured.get(name));
  let loading: Promise<void> | undefined;

  const update = (edit?: (changes: Changes) => void): Promise<void> =>
    ledger.update(
      'definitions',
      (): Changes => new Map(),
      (changes) => {
        edit?.(changes);
        for (const [name, { budget, over }] of changes) {
          // A deploy that configures the budget anew has the last word.
          if (over !== asConfigured(name)) changes.delete(name);
          else if (budget) current.set(name, budget);
          else current.delete(name);
        }
        return 'shared';
      },
    );

  return {
    current,
    loaded: () => (loading ??= update()),
    change: (name, budget) => update((changes) => changes.set(name, { budget, over: asConfigured(name) })),
  };
}
