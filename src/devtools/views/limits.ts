import type { BreakerStatus, BudgetStatus } from '../../link/api/limits.js';
import { h } from '../../ui/dom.js';
import { counted, duration } from '../format.js';
import { type Bench, badge, button, empty, note, rows, toolbar, type View } from './view.js';

function gauge({ source, limit, remaining, windowMs }: BudgetStatus['limits'][number]): HTMLElement {
  const text = `${remaining ?? '?'}${limit === undefined ? '' : ` of ${limit}`} left`;
  return h(
    'div',
    { class: 'gauge' },
    !!limit && remaining !== undefined && h('progress', { max: limit, value: remaining, 'aria-label': text }),
    note(text, !!windowMs && `per ${duration(windowMs)}`, source),
  );
}

function budgetRow({ name, part, limits, inFlight, waiting, waitMs }: BudgetStatus): HTMLElement {
  return h(
    'li',
    { class: 'row', 'data-key': `${name} ${part}` },
    waitMs ? badge('spent', 'waiting') : badge('ready', 'good'),
    h('code', {}, `${name} ${part}`.trim()),
    note(
      `${inFlight} in flight`,
      `${waiting} waiting`,
      waitMs > 0 && `room in ${duration(waitMs)}`,
      !limits.length && 'no limit known',
    ),
    ...limits.map(gauge),
  );
}

function breakerRow({ key, state, failures, waitMs }: BreakerStatus): HTMLElement {
  return h(
    'li',
    { class: 'row', 'data-key': key },
    badge(state, state === 'closed' ? 'good' : state === 'open' ? 'bad' : 'waiting'),
    h('code', {}, key),
    note(`${counted(failures, 'failure')} in a row`, waitMs > 0 && `probe in ${duration(waitMs)}`),
  );
}

/** No event tells of a window that slides, or of a wait that runs out. */
function isRefilling({ limits, waitMs }: BudgetStatus): boolean {
  return waitMs > 0 || limits.some(({ limit = 0, remaining = limit }) => remaining < limit);
}

export function limitsView({ hf, redact, act }: Bench): View {
  let budgets: BudgetStatus[];
  let breakers: BreakerStatus[];

  return {
    title: 'Limits',
    async load() {
      [budgets, breakers] = redact(await Promise.all([hf.budgets.list(), hf.breakers.list()]));
      return budgets.some(isRefilling) || breakers.some(({ waitMs }) => waitMs > 0);
    },
    draw: () => [
      toolbar(
        note(counted(budgets.length, 'budget'), counted(breakers.length, 'breaker')),
        button('Reset breakers', () => act(() => hf.breakers.reset(), 'Every breaker is closed.')),
      ),
      h(
        'div',
        {},
        h('h3', {}, 'Budgets'),
        ...rows(budgets, budgetRow),
        !budgets.length && empty('No budget is in use.'),
      ),
      h(
        'div',
        {},
        h('h3', {}, 'Breakers'),
        ...rows(breakers, breakerRow),
        !breakers.length && empty('No breaker has seen a failure.'),
      ),
    ],
  };
}
