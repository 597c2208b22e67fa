import { expect, test } from 'vitest';
import { checkWorkerOptions } from '../worker-options.js';

const window = { limit: 5, windowMs: 1000 };
const check = (options: object) => checkWorkerOptions(options, 'options');

test('a budget is one window, a list of them, or an object with more', () => {
  const { budgets } = check({ budgets: { a: window, b: [window], c: { windows: [window] } } });
  for (const budget of Object.values(budgets)) {
    expect(budget).toEqual({ windows: [window], maxWaitMs: 25_000, maxWaiting: 1000 });
  }
});

test('a budget has the JSON that the first release stored beside a change made at run time', () => {
  const stored = '{"windows":[{"limit":5,"windowMs":1000}],"maxWaitMs":25000,"maxWaiting":1000}';
  expect(JSON.stringify(check({ budgets: { a: window } }).budgets.a)).toBe(stored);
});

test.each([
  [{ slowStart: 'yes' }, 'options.slowStart is "yes"'],
  [{ budgets: { a: { limit: 5 } } }, 'options.budgets.a.windowMs is missing'],
  [{ budgets: { a: [window, { ...window, limit: 0.5 }] } }, 'options.budgets.a[1].limit is 0.5'],
  [{ budgets: { a: { per: 'tab' } } }, 'options.budgets.a.per is "tab"'],
  [{ budgets: { a: { per: { header: 'a b' } } } }, 'options.budgets.a.per.header is "a b"'],
  [{ routes: [{ match: '/', retry: { attempts: 0 } }] }, 'options.routes[0].retry.attempts is 0'],
  [{ routes: [{ match: '/', breaker: { open: 1 } }] }, 'options.routes[0].breaker.open is not an option'],
])('%j is refused with its path', (options, message) => {
  expect(() => check(options)).toThrow(message);
});
