import fc from 'fast-check';
import { expect, test } from 'vitest';
import { TRIGGERS, waitMs } from './turn.js';
import { beginAttempt, endAttempt, goesToPage, revive } from './verdict.js';
import { checked, laneOf, lanePrefix, ownedBy } from './write.js';

const NOW = 1e12;
const rules = { maxFailures: 3, backoffBaseMs: 1000, backoffMaxMs: 8000 };
const fresh = {
  id: 'a',
  method: 'PUT',
  url: 'https://app.test/a',
  lane: 'l',
  headers: [],
  init: {},
  state: 'pending',
  attempts: 0,
  failures: 0,
};
const reply = (status, headers = {}, rest = {}) => ({
  status,
  headers: new Headers(headers),
  type: 'basic',
  ...rest,
});
const after = (write, outcome, random = 0.5) =>
  endAttempt(beginAttempt(write), outcome, rules, NOW, () => random);

test('without a verdict only a 2xx is delivery, and an applied write is delivered whatever its status', () => {
  for (let status = 200; status < 600; status++) {
    expect(after(fresh, reply(status)) === undefined).toBe(status < 300);
    expect(after(fresh, reply(status, {}, { verdict: 'applied' }))).toBeUndefined();
  }
});

test.each([
  [reply(401), 'paused', 'unauthorized'],
  [reply(408), 'pending', 'status'],
  [reply(429), 'pending', 'status'],
  [reply(500), 'pending', 'status'],
  [reply(409), 'failed', 'status'],
  [reply(304), 'failed', 'status'],
  [reply(200, {}, { verdict: 'off-route' }), 'failed', 'redirect'],
  [reply(200, {}, { verdict: 'in-doubt' }), 'failed', 'unconfirmed'],
  [reply(500, {}, { verdict: 'in-doubt' }), 'failed', 'unconfirmed'],
  [reply(200, {}, { verdict: 'misspelt' }), 'failed', 'unconfirmed'],
  [reply(200, {}, { verdict: 'signed-out' }), 'paused', 'unauthorized'],
  [reply(0, {}, { type: 'opaqueredirect' }), 'failed', 'redirect'],
  [reply(0, {}, { type: 'opaque' }), 'failed', 'opaque'],
  [reply(200, {}, { verdict: 'refused' }), 'failed', 'rejected'],
])('answer %# leaves the write in its right state', (outcome, state, reason) => {
  expect(after(fresh, outcome)).toMatchObject({ state, reason });
});

test('offline tries, refusals and 429s never fail a write; server and network errors do', () => {
  const repeat = (outcome, times) =>
    Array(times)
      .fill(outcome)
      .reduce((write, each) => after(write, each), fresh);
  for (const outcome of ['offline', 'refused', reply(429)])
    expect(repeat(outcome, 50)).toMatchObject({ state: 'pending', failures: 0 });
  for (const outcome of ['network', reply(503)])
    expect([2, 3].map((times) => repeat(outcome, times).state)).toEqual(['pending', 'failed']);
  expect(repeat('refused', 5).attempts).toBe(0);
});

test('a 409 is doubted after a network error, a 5xx or a stop, and is then not for the page', () => {
  for (const write of [after(fresh, 'offline'), after(fresh, reply(504)), beginAttempt(fresh)]) {
    expect(after(write, reply(409)).state).toBe('pending');
    expect(goesToPage(beginAttempt(write), 409)).toBe(false);
  }
  expect(after(after(fresh, reply(429)), reply(409)).state).toBe('failed');
});

test('no trigger and no retry cuts Retry-After short, and an absurd one is capped at a day', () => {
  fc.assert(
    fc.property(
      fc.integer({ min: 1, max: 1e9 }),
      fc.double({ min: 0, max: 1, noNaN: true }),
      (seconds, random) => {
        const waiting = after(fresh, reply(503, { 'retry-after': `${seconds}` }), random);
        const askedMs = Math.min(seconds * 1000, 86_400_000);
        for (const write of [waiting, revive(waiting, NOW)]) {
          for (const trigger of TRIGGERS) {
            expect(waitMs(write, trigger, NOW)).toBeGreaterThanOrEqual(askedMs);
            expect(waitMs(write, trigger, NOW)).toBeLessThanOrEqual(askedMs + rules.backoffBaseMs);
          }
        }
      },
    ),
    { seed: 1 },
  );
});

test('each trigger skips only the waits that it should', () => {
  const skipping = (write) => TRIGGERS.filter((trigger) => !waitMs(write, trigger, NOW));
  expect(skipping(after(fresh, 'offline'))).toEqual(['signal', 'flush']);
  expect(skipping(after(fresh, reply(500)))).toEqual(['flush']);
  expect(skipping(after(fresh, reply(401)))).toEqual([]);
});

test('a clock that is set back does not stretch a wait', () => {
  expect(waitMs(after(fresh, reply(500)), 'timer', NOW - 86_400_000)).toBe(0);
});

test("no user's lanes can be taken for another's, whatever their ids", () => {
  const user = fc.option(fc.string({ unit: fc.constantFrom('a', '"', ',', '\\', '$', '&', 'null') }), {
    nil: undefined,
  });
  fc.assert(
    fc.property(user, user, (one, other) => {
      const lane = laneOf(one, fresh.url);
      expect(lane.startsWith(lanePrefix(other))).toBe(one === other);
      expect(ownedBy({ ...fresh, user: one, lane }, other).lane).toBe(laneOf(other, fresh.url));
    }),
    { seed: 1 },
  );
});

test('a damaged record reads as a failed write with an id', () => {
  expect(checked({ seq: 7 })).toMatchObject({ id: '7', state: 'failed', reason: 'unreadable' });
  expect(checked(fresh)).toBe(fresh);
});
