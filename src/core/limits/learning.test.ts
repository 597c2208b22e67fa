import { expect, test } from 'vitest';
import { elapsedMs, scenario, withStatus } from '../../../e2e/support/simulation/scenario.js';
import {
  algorithms,
  apis,
  dialects,
  limited,
  nested,
  type Reply,
  type Server,
  unlimited,
} from '../../../e2e/support/simulation/servers.js';
import { HUNG_MS, MAX_PAUSE_MS } from './obstacle.js';
import { readBudget } from './status.js';

const rules = { maxWaitMs: 25_000 };
const strict = { limit: 3, windowMs: 900_000 };
const ok: Reply = { status: 200, headers: {} };

/** Gives these replies in turn, and then plain 200s. */
const scripted =
  (...replies: Reply[]): Server =>
  () =>
    replies.shift() ?? ok;

test.each(['silent', 'retryAfter', 'resetIn', 'ietf'] as const)(
  'a strict login does not stall the rest of the API (%s)',
  (name) => {
    const world = scenario(nested(unlimited, '/login', limited(algorithms.fixed, dialects[name], strict)), {
      rules,
    });
    for (const at of [0, 100, 200, 300]) world.burst(1, '/api/login', {}, at);
    world.burst(30, '/api/items/', {}, 500);
    world.burst(30, '/api/towns/', {}, 700);
    world.burst(1, '/api/login', {}, 900);
    const results = world.run();
    const others = results.filter(({ path }) => path !== '/api/login');

    expect(withStatus(others, 200)).toHaveLength(60);
    expect(elapsedMs(others)).toBeLessThan(1000);
    // The login stays held: its last request is refused here, or waits.
    const last = results.find(({ askedAt }) => askedAt === 900);
    expect(last?.status === 0 || Number(last?.sentAt) > 1300).toBe(true);
  },
);

test('a refusal that a probe meets on another path too holds every path', () => {
  const world = scenario(limited(algorithms.fixed, dialects.retryAfter, { limit: 1, windowMs: 10_000 }), {
    rules,
  });
  world.burst(2, '/api/a');
  for (const path of ['/api/b', '/api/c', '/api/d', '/api/e']) world.burst(3, path, {}, 100);
  const early = world.run().filter(({ status, sentAt }) => status && sentAt < 10_000);
  expect(early.map(({ path, status }) => `${path} ${status}`)).toEqual([
    '/api/a 200',
    '/api/a 429',
    '/api/b 429',
  ]);
});

test('two paths that are told different times each keep their own', () => {
  const tell = (seconds: number): Reply => ({ status: 429, headers: { 'Retry-After': seconds } });
  const world = scenario(scripted(tell(900), tell(1)), { rules });
  world.burst(1, '/api/login');
  world.burst(2, '/api/items/', {}, 100);
  world.burst(1, '/api/login', {}, 5000);
  expect(world.run().map(({ status }) => status)).toEqual([429, 429, 200, 0]);
});

test('a refusal pauses a named budget on every path', () => {
  const world = scenario(scripted({ status: 429, headers: { 'Retry-After': 5 } }), {
    rules: { named: true },
  });
  world.burst(1, '/api/a');
  world.burst(1, '/api/b', {}, 100);
  expect(world.run()[1]?.sentAt).toBeGreaterThan(5000);
});

test('a quota covers the whole origin until a path is seen without it', () => {
  const world = scenario(limited(algorithms.fixed, dialects.resetIn, { limit: 2, windowMs: 10_000 }), {
    rules,
  });
  world.burst(2, '/api/a');
  world.burst(1, '/api/b', {}, 100);
  const results = world.run();
  expect(withStatus(results, 200)).toHaveLength(3);
  expect(results[2]?.sentAt).toBeGreaterThan(10_000);
});

test("a category's hourly quota holds that category alone", () => {
  const world = scenario(apis['stacked windows, IETF fields']({ limit: 300, windowMs: 60_000 }), { rules });
  world.burst(10);
  world.burst(5, '/api/reports/', {}, 100);
  world.burst(10, '/api/items/', {}, 1000);
  const results = world.run();

  expect(withStatus(results, 0).map(({ path }) => path)).toEqual(['/api/reports/13', '/api/reports/14']);
  expect(withStatus(results, 200)).toHaveLength(23);
  expect(elapsedMs(results)).toBeLessThan(1200);
});

test('a policy that comes with no count is counted here', () => {
  const policyOnly = () => ({ headers: { 'RateLimit-Policy': '"a";q=10;w=5' } });
  const world = scenario(limited(algorithms.sliding, policyOnly, { limit: 10, windowMs: 5000 }));
  world.burst(40);
  const results = world.run();
  expect(withStatus(results, 200)).toHaveLength(40);
  expect(elapsedMs(results)).toBeLessThan(1.2 * 15_000);
});

test('an advertised cap on concurrent requests is kept', () => {
  const world = scenario(() => ({
    status: 200,
    headers: { 'RateLimit-Policy': 'c;q=2;qu="concurrent-requests"', RateLimit: 'c;r=1' },
  }));
  world.burst(20);
  const results = world.run();
  const inFlightAt = (at: number) =>
    results.filter(({ sentAt, doneAt }) => sentAt <= at && at < doneAt).length;
  expect(Math.max(...results.map(({ sentAt }) => inFlightAt(sentAt)))).toBe(2);
});

test('answers that leave the quota out still spend it', () => {
  const inner = limited(algorithms.fixed, dialects.resetIn, { limit: 10, windowMs: 5000 });
  let served = 0;
  const world = scenario((path, now) => ({ ...inner(path, now), ...(served++ % 10 > 4 && { headers: {} }) }));
  world.burst(30);
  expect(withStatus(world.run(), 200)).toHaveLength(30);
});

test.each<[string, Reply['headers']]>([
  ['a shared cache', { Age: 30 }],
  ["the browser's cache", { 'Cache-Control': 'max-age=600', Date: 'Wed, 31 Dec 2025 23:59:00 GMT' }],
])('quota headers from %s are ignored', (_name, marks) => {
  const spent = { 'X-RateLimit-Limit': 5, 'X-RateLimit-Remaining': 0, 'X-RateLimit-Reset': 20 };
  const secondSentAt = (headers: Reply['headers']) => {
    const world = scenario(scripted(ok, { status: 200, headers }));
    for (const at of [0, 100, 200]) world.burst(1, '/api/items/', {}, at);
    return world.run()[2]?.sentAt;
  };
  expect(secondSentAt({ ...spent, ...marks })).toBe(200);
  expect(secondSentAt(spent)).toBeGreaterThan(20_000);
});

test.each<[string, Reply]>([
  ['Retry-After', { status: 429, headers: { 'Retry-After': 999_999_999 } }],
  [
    'Retry-After beside a quota',
    { status: 429, headers: { 'Retry-After': 999_999_999, 'X-RateLimit-Remaining': 0 } },
  ],
  [
    'reset',
    { status: 200, headers: { 'X-RateLimit-Remaining': 0, 'X-RateLimit-Reset': '99999999999999999999' } },
  ],
  ['window', { status: 200, headers: { 'RateLimit-Policy': 'a;q=1;w=99999999999' } }],
])('an absurd %s is capped', (_name, reply) => {
  const world = scenario(scripted(reply));
  world.burst(1);
  world.run();
  const { waitMs } = readBudget(world.device.state, world.device.rules, world.timeline.now);
  expect(waitMs).toBeGreaterThanOrEqual(MAX_PAUSE_MS);
  expect(waitMs).toBeLessThan(1.05 * MAX_PAUSE_MS);
});

test('Retry-After beats a reset, and is read from the body too', () => {
  const headers = { 'X-RateLimit-Limit': 5, 'X-RateLimit-Remaining': 0, 'X-RateLimit-Reset': 20 };
  const world = scenario(scripted({ status: 429, headers, body: '{"retry_after":3}' }));
  world.burst(2);
  expect(world.run()[1]?.sentAt).toSatisfy((at: number) => at > 3000 && at < 3300);
});

test('one refusal with a stated wait teaches no rate', () => {
  const world = scenario(scripted(ok, ok, { status: 429, headers: { 'Retry-After': 1 } }));
  world.drain(100, 1);
  expect(elapsedMs(world.run())).toBeLessThan(3000);
});

test('a stray silent refusal amid light traffic does not hold later requests', () => {
  const world = scenario(scripted(ok, { status: 429, headers: {} }));
  for (const at of [0, 50_000, 52_000, 52_100, 52_200]) world.burst(1, '/api/items/', {}, at);
  expect(world.run().filter(({ askedAt, sentAt }) => sentAt > askedAt)).toEqual([]);
});

test('a quota does not hold the paths that had answered without it', () => {
  const login = limited(algorithms.fixed, dialects.resetIn, { limit: 1, windowMs: 10_000 });
  const world = scenario(nested(unlimited, '/login', login), { rules });
  world.burst(1);
  world.burst(1, '/api/login', {}, 100);
  world.burst(1, '/api/items/', {}, 200);
  expect(elapsedMs(world.run())).toBeLessThan(300);
});

test("a hit in the browser's cache spends nothing", () => {
  const headers = { 'Cache-Control': 'max-age=600', Date: 'Wed, 31 Dec 2025 23:59:00 GMT' };
  const world = scenario(scripted(ok, ...Array(10).fill({ status: 200, headers })), {
    rules: { ...rules, windows: [strict] },
  });
  for (let turn = 0; turn < 14; turn++) world.burst(1, '/api/items/', {}, 100 * turn);
  expect(world.run().map(({ status }) => status)).toEqual([...Array(13).fill(200), 0]);
});

test("a rate guessed from a login's silent refusal does not slow the rest of the API", () => {
  const world = scenario(scripted({ status: 401, headers: {} }, { status: 429, headers: {} }), { rules });
  for (const at of [0, 2000]) world.burst(1, '/api/login', {}, at);
  world.burst(20, '/api/items/', {}, 4000);
  expect(elapsedMs(world.run())).toBeLessThan(4500);
});

test.each(['fixed', 'sliding'] as const)(
  'paths with like quotas of their own are counted apart (%s)',
  (name) => {
    const own = () => limited(algorithms[name], dialects.resetIn, { limit: 10, windowMs: 60_000 });
    const servers: Record<string, Server> = { a: own(), b: own(), c: own() };
    const world = scenario((path, now) => (servers[path.charAt(5)] as Server)(path, now), { rules });
    world.burst(1, '/api/a/');
    world.burst(9, '/api/b/', {}, 100);
    world.burst(1, '/api/a/', {}, 1000);
    world.burst(5, '/api/b/', {}, 1100);
    world.burst(8, '/api/a/', {}, 2000);
    world.burst(12, '/api/c/', {}, 3000);
    const results = world.run();
    expect([200, 429, 0].map((status) => withStatus(results, status).length)).toEqual([30, 0, 6]);
  },
);

test('what is kept for another device holds no request that cannot wait for the reset', () => {
  const server = limited(algorithms.fixed, dialects.resetIn, { limit: 20, windowMs: 900_000 });
  const world = scenario(server, { rules });
  world.burst(1);
  for (const at of [100, 110]) world.timeline.after(at, () => server('/', world.timeline.now));
  world.burst(17, '/api/items/', {}, 200);
  const results = world.run();
  expect(withStatus(results, 200)).toHaveLength(18);
  expect(elapsedMs(results)).toBeLessThan(1000);
});

test('a request that hangs gives up its place under a concurrency cap', () => {
  const world = scenario(unlimited, { rules: { ...rules, concurrency: 1 } });
  world.device.state.flights.push({ id: 'hung', path: 'GET/', at: world.start, after: 0, probe: false });
  for (const at of [0, 50_000]) world.burst(1, '/api/items/', {}, at);
  expect(world.run()).toMatchObject([{ status: 0 }, { status: 200, sentAt: HUNG_MS }]);
});
