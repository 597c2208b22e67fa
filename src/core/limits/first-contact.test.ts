import { expect, test } from 'vitest';
import type { Result } from '../../../e2e/support/simulation/device.js';
import { scenario, withStatus } from '../../../e2e/support/simulation/scenario.js';
import {
  algorithms,
  dialects,
  limited,
  nested,
  type Server,
  unlimited,
} from '../../../e2e/support/simulation/servers.js';
import { forgetLearnt } from './budget-state.js';

const link = { latencyMs: 75 };
const held = (results: Result[]): Result[] => results.filter(({ askedAt, sentAt }) => sentAt > askedAt);

test.each<[string, Server]>([
  ['plain answers', unlimited],
  ['answers from a shared cache', () => ({ status: 200, headers: { Age: 30 } })],
  ['errors', () => ({ status: 500, headers: {} })],
])('a server that gives %s and no limit costs one round trip, once', (_name, server) => {
  const world = scenario(server, link);
  for (const family of ['a', 'b', 'c']) world.burst(10, `/api/${family}/`);
  world.burst(300, '/api/a/', {}, 1000);
  world.burst(30, '/api/new/', {}, 2000);
  const results = world.run();

  expect(held(results).map(({ sentAt }) => sentAt)).toEqual(Array(29).fill(results[0]?.doneAt));
});

test('a change of user costs another round trip only where a limit had shown', () => {
  function heldAfterChange(server: Server): number {
    const world = scenario(server, link);
    world.burst(1);
    world.timeline.after(500, () => forgetLearnt(world.device.state));
    world.burst(5, '/api/items/', {}, 1000);
    return held(world.run()).length;
  }
  expect(heldAfterChange(unlimited)).toBe(0);
  expect(heldAfterChange(limited(algorithms.fixed, dialects.ietf, { limit: 99, windowMs: 1e5 }))).toBe(4);
});

test('a ledger of the first release, which has met its server, holds nothing', () => {
  const world = scenario(unlimited, link);
  Object.assign(world.device.state, { families: ['PUT/api/doc'], answers: 2, trust: 1 });
  world.burst(30);
  expect(held(world.run())).toEqual([]);
});

test.each(['resetIn', 'epochMs', 'ietf', 'noReset'] as const)(
  'a first burst earns no 429 from a server that advertises its limit (%s)',
  (name) => {
    const world = scenario(limited(algorithms.fixed, dialects[name], { limit: 5, windowMs: 1000 }), link);
    for (const family of 'abcdefghij') world.burst(3, `/api/${family}/`);
    expect(withStatus(world.run(), 200)).toHaveLength(30);
  },
);

test.each(['silent', 'retryAfter'] as const)(
  'a limit that is not advertised refuses the first burst, and little after it (%s)',
  (name) => {
    for (const algorithm of Object.values(algorithms)) {
      const world = scenario(limited(algorithm, dialects[name], { limit: 21, windowMs: 2000 }), link);
      world.drain(400, 100);
      const later = world.run().filter(({ sentAt }) => sentAt > 500);
      expect(withStatus(later, 429).length / later.length).toBeLessThan(0.05);
    }
  },
);

test.each<[string, Server, object]>([
  ['under slowStart', unlimited, { slowStart: true }],
  ['once a limit has shown', limited(algorithms.fixed, dialects.ietf, { limit: 999, windowMs: 1e5 }), {}],
])('a new family of paths is met with one request %s', (_name, server, rules) => {
  const search = limited(algorithms.fixed, dialects.resetIn, { limit: 2, windowMs: 1000 });
  const world = scenario(nested(server, '/search', search), { rules });
  world.burst(250);
  for (const word of 'abcdefghij') world.burst(1, `/api/search/${word}`, {}, 3000);
  expect(withStatus(world.run(), 200)).toHaveLength(260);
});

test('slowStart keeps most of a first burst from a silent limit', () => {
  function refusedAtFirst(slowStart: boolean): number {
    const server = limited(algorithms.sliding, dialects.silent, { limit: 21, windowMs: 60_000 });
    const world = scenario(server, { ...link, rules: { slowStart } });
    world.burst(100);
    return withStatus(world.run(), 429).filter(({ sentAt }) => sentAt < 1000).length;
  }
  expect(refusedAtFirst(false)).toBe(79);
  expect(refusedAtFirst(true)).toBeLessThan(15);
});
