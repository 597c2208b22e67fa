import { expect, test } from 'vitest';
import { type BreakerOutcome, closedBreaker, recordOutcome, tryPass } from './breaker.js';

const rules = { failures: 3, openMs: 1000, probes: 2 };

function after(...outcomes: BreakerOutcome[]) {
  const breaker = closedBreaker();
  for (const outcome of outcomes) recordOutcome(breaker, rules, outcome, false, 0, () => 0);
  return breaker;
}
const opened = () => after('failure', 'failure', 'failure');

test('only failures in a row open it', () => {
  expect(after('failure', 'failure', 'success', 'failure', 'unknown', 'failure').state).toBe('closed');
  expect(opened().state).toBe('open');
});

test('it lets nothing pass while open, and then only so many probes', () => {
  const breaker = opened();
  expect([999, 1000, 1001, 1002].map((now) => tryPass(breaker, rules, now))).toEqual([
    false,
    true,
    true,
    false,
  ]);
  expect(breaker.state).toBe('half-open');
});

test.each([
  ['success', 'closed'],
  ['failure', 'open'],
  ['unknown', 'half-open'],
] as const)('a probe that ends in %s leaves it %s', (outcome, state) => {
  const breaker = opened();
  tryPass(breaker, rules, 1000);
  recordOutcome(breaker, rules, outcome, true, 1000, () => 0);
  expect(breaker).toMatchObject({ state, ...(outcome === 'unknown' && { probes: 0 }) });
});

test('probes that never end are replaced', () => {
  const breaker = opened();
  expect([1000, 1000, 1999, 2000].map((now) => tryPass(breaker, rules, now))).toEqual([
    true,
    true,
    false,
    true,
  ]);
});

test('a late success from before it opened does not close it', () => {
  expect(after('failure', 'failure', 'failure', 'success').state).toBe('open');
});

test('an unreachable server is probed sooner than a failing one', () => {
  expect(after('unreachable', 'unreachable', 'unreachable').until).toBeLessThan(opened().until / 8);
});
