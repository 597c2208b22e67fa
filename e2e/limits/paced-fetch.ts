import { checkBudget } from '../../src/core/config/limit-options.js';
import { createBudgets } from '../../src/stages/budget.js';
import { createLedger } from '../../src/stages/ledger.js';
import { openLedgerStore } from '../../src/stages/ledger-store.js';
import { online, rig } from '../support/stage-rig.js';

/** For a page: puts the budget stage in front of its own `fetch`, with no worker. */
export function paceFetch() {
  const network = fetch;
  const budgets = createBudgets({
    ...online,
    ledger: createLedger(openLedgerStore(location.href, reportError)),
    definitions: new Map([['api', checkBudget({ limit: 8, windowMs: 36e5, concurrency: 1 }, 'api')]]),
  });
  const paced = rig([budgets.stage('api')], (request) => network(request));
  globalThis.fetch = (path: string) => paced.fetch(location.origin + path);
}
