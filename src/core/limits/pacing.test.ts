import { describe, expect, test } from 'vitest';
import { elapsedMs, scenario, withStatus } from '../../../e2e/support/simulation/scenario.js';
import {
  algorithms,
  dialects,
  limited,
  type Server,
  unlimited,
} from '../../../e2e/support/simulation/servers.js';

const minute = { limit: 20, windowMs: 60_000 };
const seeds = [1, 2, 3];
/** Five windows' worth: the last can start after four. */
const COUNT = 100;
const SHORTEST_MS = 4 * minute.windowMs;

/** A crowd and a trickle, on a slow link that reorders, with a clock that is ten minutes off. */
function drains(makeServer: () => Server, rules = {}) {
  return seeds.map((seed) => {
    const clockErrorMs = seed % 2 ? 600_000 : -600_000;
    const world = scenario(makeServer(), { rules, latencyMs: 150, clockErrorMs }, seed);
    world.drain(COUNT, seed === 1 ? 3 : 30);
    return world.run();
  });
}

describe.each(Object.entries(algorithms))('against a %s limiter', (algorithmName, algorithm) => {
  test.each(Object.entries(dialects))(
    'a configured budget earns no 429 and is within 1.1 (%s)',
    (_name, dialect) => {
      for (const results of drains(() => limited(algorithm, dialect, minute), {
        windows: [minute],
        named: true,
      })) {
        expect(withStatus(results, 200)).toHaveLength(results.length);
        expect(elapsedMs(results)).toBeLessThan(1.1 * SHORTEST_MS);
      }
    },
  );

  test.each(['resetIn', 'epochSeconds', 'epochMs', 'ietf'] as const)(
    'an advertised limit earns no 429 and is within 1.2 (%s)',
    (name) => {
      for (const results of drains(() => limited(algorithm, dialects[name], minute))) {
        expect(withStatus(results, 200)).toHaveLength(results.length);
        expect(elapsedMs(results)).toBeLessThan(1.2 * SHORTEST_MS);
      }
    },
  );

  test('a limit with no reset time is learnt from its count', () => {
    // How long a window on the clock lasts cannot be told from its first part, so one refusal teaches it.
    const unavoidable = /aligned|imprecise/.test(algorithmName) ? 2 : 0;
    for (const results of drains(() => limited(algorithm, dialects.noReset, minute))) {
      expect(withStatus(results, 429).length).toBeLessThanOrEqual(unavoidable);
      expect(elapsedMs(results)).toBeLessThan(1.3 * SHORTEST_MS);
    }
  });

  test.each(['silent', 'retryAfter'] as const)('429s die out where the limit is not stated (%s)', (name) => {
    for (const seed of seeds) {
      const world = scenario(limited(algorithm, dialects[name], minute), { latencyMs: 50 }, seed);
      world.drain(40 * minute.limit, 10);
      const results = world.run();
      const late = results.slice(results.length / 2);
      expect(withStatus(late, 429).length / late.length).toBeLessThan(0.03);
      expect(elapsedMs(results)).toBeLessThan(1.35 * 39 * minute.windowMs);
    }
  });
});

test('stacked windows all hold', () => {
  const windows = [
    { limit: 5, windowMs: 1000 },
    { limit: 12, windowMs: 10_000 },
  ];
  const world = scenario(unlimited, { rules: { windows } });
  world.burst(30);
  const times = world
    .run()
    .map(({ sentAt }) => sentAt)
    .sort((a, b) => a - b);

  for (const { limit, windowMs } of windows) {
    expect(Math.min(...times.slice(limit).map((at, index) => at - (times[index] ?? 0)))).toBeGreaterThan(
      windowMs,
    );
  }
  expect(times.at(-1)).toBeLessThan(23_000);
});

// A bucket's refill hides the other device until the two meet at its last token.
test.each([
  ['fixed', 0],
  ['sliding', 0],
  ['bucket', 2],
] as const)('another device that spends the same %s quota causes at most %i refusals', (name, most) => {
  for (const seed of [1, 2, 3, 4, 5]) {
    const server = limited(algorithms[name], dialects.resetIn, { limit: 60, windowMs: 60_000 });
    const world = scenario(server, { latencyMs: 100 }, seed);
    for (let at = 0; at < 400_000; at += 2000 + 4000 * world.random()) {
      world.timeline.after(at, () => server('/', world.timeline.now));
    }
    world.drain(200, 20);
    expect(withStatus(world.run(), 429).length).toBeLessThanOrEqual(most);
  }
});

test('a figure that has aged is checked before it is spent', () => {
  const server = limited(algorithms.fixed, dialects.resetIn, minute);
  const world = scenario(server);
  world.burst(1);
  world.timeline.after(5000, () => Array.from({ length: 17 }, () => server('/', world.timeline.now)));
  world.burst(15, '/api/items/', {}, 10_000);
  expect(withStatus(world.run(), 429)).toEqual([]);
});

test('a server that shows no limit is slowed only at first', () => {
  const world = scenario(unlimited, { latencyMs: 50 });
  world.burst(300);
  world.burst(2000, '/api/items/', {}, 5000);
  const results = world.run();

  expect(elapsedMs(results.slice(0, 300))).toBeLessThan(1200);
  expect(results.slice(300).filter(({ askedAt, sentAt }) => sentAt > askedAt)).toEqual([]);
});

test('a first request that takes long holds the others only briefly', () => {
  const world = scenario(unlimited, { latencyMs: 60_000 });
  world.burst(16);
  expect(Math.max(...world.run().map(({ sentAt }) => sentAt))).toBeLessThanOrEqual(1000);
});

test('the rate that a silent 429 taught recovers once the limit is gone', () => {
  const strict = limited(algorithms.sliding, dialects.silent, { limit: 10, windowMs: 1000 });
  const world = scenario((path, now) => (now < world.start + 3000 ? strict : unlimited)(path, now));
  world.drain(5000, 10);
  const results = world.run();
  const sentIn = (from: number) =>
    results.filter(({ sentAt }) => sentAt >= from && sentAt < from + 1000).length;

  expect(sentIn(3000)).toBeLessThanOrEqual(10);
  expect(sentIn(15_000)).toBeGreaterThan(50);
  expect(world.device.state.holds).toEqual([]);
});

test('devices that are told the same reset do not return together', () => {
  const returns = Array.from({ length: 30 }, (_, seed) => {
    const world = scenario(limited(algorithms.fixed, dialects.resetIn, minute), {}, seed);
    world.burst(21);
    return elapsedMs(world.run());
  });
  expect(Math.max(...returns) - Math.min(...returns)).toBeGreaterThan(1500);
});
