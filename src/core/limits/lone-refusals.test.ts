import { expect, test } from 'vitest';
import type { Result } from '../../../e2e/support/simulation/device.js';
import { scenario, withStatus } from '../../../e2e/support/simulation/scenario.js';
import {
  algorithms,
  dialects,
  limited,
  type Reply,
  type Server,
  unlimited,
} from '../../../e2e/support/simulation/servers.js';

const ROUND_TRIP_MS = 100;
const link = { latencyMs: ROUND_TRIP_MS / 2 };
const waitOf = ({ askedAt, sentAt }: Result): number => sentAt - askedAt;

function refusing(bad: RegExp, headers: Reply['headers'] = {}, rest = unlimited): Server {
  return (url, now) => {
    const reply = rest(url, now);
    return bad.test(url) ? { status: 429, headers: { ...reply.headers, ...headers } } : reply;
  };
}

/** An app that reads the same ten records twenty times, all at once. */
function poll(server: Server, everyMs: number, urlOf = (id: number) => `/api/items/${id}`, rules = {}) {
  const world = scenario(server, { ...link, rules });
  for (let round = 0; round < 20; round++)
    for (let id = 0; id < 10; id++) world.burst(1, urlOf(id), {}, round * everyMs);
  return world.run();
}

test.each<[string, RegExp, (id: number) => string]>([
  ['a number', /7$/, (id) => `/api/items/${id}`],
  ['the first to be asked for', /0$/, (id) => `/api/items/${id}`],
  ['in the query', /7$/, (id) => `/api/item?id=${id}`],
  ['a name', /h$/, (id) => `/api/towns/${'abcdefghij'[id]}`],
  ['beside a query that changes', /7\?/, (id) => `/api/items/${id}?_=${Math.random()}`],
])('one id that is always refused costs the others one round trip (%s)', (_name, bad, urlOf) => {
  for (const everyMs of [300, 3000]) {
    const others = withStatus(poll(refusing(bad), everyMs, urlOf), 200);
    expect(others).toHaveLength(180);
    expect(Math.max(...others.map(waitOf))).toBeLessThanOrEqual(2 * ROUND_TRIP_MS);
    expect(others.filter((result) => result.askedAt > everyMs && waitOf(result))).toEqual([]);
  }
});

test('an app that reads one id after another is not held at the refused one', () => {
  const world = scenario(refusing(/7$/), link);
  const read = (turn: number): void =>
    world.device.request(`/api/items/${turn % 10}`, { done: () => turn < 99 && read(turn + 1) });
  read(0);
  expect(world.run().filter(waitOf)).toEqual([]);
});

const generous = () => limited(algorithms.fixed, dialects.ietf, { limit: 1000, windowMs: 600_000 });

test.each<[string, Server, object]>([
  ['several ids are refused', refusing(/[2357]$/), {}],
  ['the refusal states a wait', refusing(/7$/, { 'Retry-After': 1 }), {}],
  ['the budget is named', refusing(/7$/), { named: true }],
  ['the server advertises a quota that has room', refusing(/7$/, {}, generous()), {}],
])('the others are free once the refusals have repeated, when %s', (_name, server, rules) => {
  const later = withStatus(poll(server, 400, undefined, rules), 200).filter(({ askedAt }) => askedAt > 4000);
  expect(later.length).toBeGreaterThan(50);
  expect(later.filter(waitOf)).toEqual([]);
});

test('the wait that one id is told still holds that id', () => {
  const world = scenario(refusing(/7$/, { 'Retry-After': 2 }), link);
  const asks = { 0: 7, 3000: 1, 4000: 7, 4500: 2, 4600: 7 };
  for (const [at, id] of Object.entries(asks)) world.burst(1, `/api/items/${id}`, {}, Number(at));
  const waits = world.run().map(waitOf);
  expect(waits.slice(0, 4)).toEqual([0, 0, 0, 0]);
  expect(waits[4]).toBeGreaterThan(1400);
});

test('a bucket that refills between two requests is still learnt', () => {
  const world = scenario(limited(algorithms.bucket, dialects.silent, { limit: 10, windowMs: 1000 }), link);
  world.drain(1000, 1);
  expect(withStatus(world.run(), 429).length).toBeLessThan(40);
});

test('a limit that a few polled records share is still learnt', () => {
  const results = poll(limited(algorithms.sliding, dialects.silent, { limit: 8, windowMs: 2000 }), 2000);
  expect(withStatus(results, 429).length).toBeLessThan(20);
});
