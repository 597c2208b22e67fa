import { expect, test, vi } from 'vitest';
import { elapsedMs, scenario, withStatus } from '../../../e2e/support/simulation/scenario.js';
import { algorithms, dialects, limited, unlimited } from '../../../e2e/support/simulation/servers.js';

const oneAtATime = { rules: { windows: [{ limit: 1e6, windowMs: 1000 }], concurrency: 1 } };
const order = (results: { path: string }[]) => results.map(({ path }) => path.slice(1)).join('');

test('high goes before normal, and normal before low', () => {
  const world = scenario(unlimited, oneAtATime);
  world.burst(1, '/-');
  world.burst(3, '/l', { priority: 'low' });
  world.burst(3, '/n');
  world.burst(3, '/h', { priority: 'high' });
  expect(order(world.run())).toBe('-hhhnnnlll');
});

test('a tab that asks later takes turns with one that asked for many', () => {
  const world = scenario(unlimited, oneAtATime);
  world.burst(8, '/a', { client: 'a' });
  world.burst(3, '/b', { client: 'b' });
  expect(order(world.run())).toBe('aabababaaaa');
});

test('a low request gets through a stream of high ones', () => {
  const world = scenario(unlimited, oneAtATime);
  world.burst(300, '/h', { priority: 'high' });
  world.burst(1, '/l', { priority: 'low' });
  expect(order(world.run()).indexOf('l')).toBeLessThan(105);
});

test('the concurrency cap is used in full and never passed', () => {
  const world = scenario(unlimited, { rules: { concurrency: 3 }, latencyMs: 500 });
  world.burst(30);
  const results = world.run();
  const inFlightAt = (at: number) =>
    results.filter(({ sentAt, doneAt }) => sentAt <= at && at < doneAt).length;
  expect(Math.max(...results.map(({ sentAt }) => inFlightAt(sentAt)))).toBe(3);
});

test.each([
  ['configured', { windows: [{ limit: 5, windowMs: 10_000 }] }],
  ['advertised', {}],
])(
  'a request that its place in the line would keep past its longest wait is refused at once (%s)',
  (_name, rules) => {
    const server = limited(algorithms.fixed, dialects.ietf, { limit: 5, windowMs: 10_000 });
    const world = scenario(server, { rules: { ...rules, maxWaitMs: 25_000 } });
    world.burst(20);
    const results = world.run();

    expect(withStatus(results, 200)).toHaveLength(15);
    expect(withStatus(results, 0)).toHaveLength(5);
    expect(elapsedMs(withStatus(results, 0))).toBeLessThan(200);
  },
);

test('a request that the concurrency cap holds for its longest wait is refused then', () => {
  const world = scenario(unlimited, { rules: { concurrency: 1, maxWaitMs: 1000 }, latencyMs: 60_000 });
  world.burst(2);
  expect(world.run()[0]).toMatchObject({ status: 0, doneAt: 1000 });
});

test('a guessed limit never refuses: past the longest wait, requests go as probes, one at a time', () => {
  const server = limited(algorithms.sliding, dialects.silent, { limit: 5, windowMs: 600_000 });
  const world = scenario(server, { rules: { maxWaitMs: 25_000, slowStart: true } });
  world.burst(40);
  const results = world.run();
  const probes = results.filter(({ sentAt }) => sentAt >= 25_000);

  expect(withStatus(results, 0)).toEqual([]);
  expect(probes.length).toBeGreaterThan(15);
  expect(probes.slice(1).every(({ sentAt }, index) => sentAt >= Number(probes[index]?.doneAt))).toBe(true);
  expect(elapsedMs(results)).toBeLessThan(26_000);
});

test('the line is bounded', () => {
  const world = scenario(unlimited, { rules: { windows: [{ limit: 10, windowMs: 100 }], maxWaiting: 50 } });
  world.burst(100);
  const refused = withStatus(world.run(), 0);
  expect([refused.length, elapsedMs(refused)]).toEqual([40, 0]);
});

test('a full line refuses nothing while no limit is known', () => {
  const world = scenario(unlimited, { rules: { maxWaiting: 50 } });
  world.burst(100);
  expect(withStatus(world.run(), 200)).toHaveLength(100);
});

test('a line that waits for a far slot sleeps until then', () => {
  const world = scenario(unlimited, { rules: { windows: [{ limit: 1, windowMs: 600_000 }] } });
  for (const at of [0, 20, 45, 70]) world.burst(1, '/a', {}, at);
  const schedule = vi.spyOn(world.timeline, 'after');
  world.run();
  expect(schedule.mock.calls.length).toBeLessThan(30);
});
