import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { networkError, online, reply, rig } from '../../e2e/support/stage-rig.js';
import { checkBudget } from '../core/config/limit-options.js';
import { HoldfastError } from '../core/errors.js';
import { createBudgets } from './budget.js';
import { type Account, createLedger, type LedgerStore } from './ledger.js';
import { peekAtRefusal } from './refusal-body.js';

beforeEach(() => vi.useFakeTimers());
afterEach(() => vi.useRealTimers());

const hourly = (limit: number) => ({ limit, windowMs: 36e5 });

function budgeted(
  budget: object | undefined,
  network: Parameters<typeof rig>[1] = () => reply(200),
  extra = {},
) {
  const definitions = new Map(budget && [['api', checkBudget(budget, 'api')]]);
  const budgets = createBudgets({ ...online, ledger: createLedger(), definitions, ...extra });
  return { budgets, ...rig([budgets.stage(budget && 'api')], network) };
}

test('a refusal is marked, says when to come back, and has a problem body', async () => {
  const { fetch, sent } = budgeted(hourly(1));
  await fetch();
  const response = await fetch();

  expect([response.status, response.headers.get('Holdfast-Refused'), sent.length]).toEqual([
    429,
    'budget',
    1,
  ]);
  expect(Number(response.headers.get('Retry-After'))).toBeCloseTo(3600, -1);
  expect(response.headers.get('Content-Type')).toBe('application/problem+json');
  expect(await response.json()).toMatchObject({ status: 429, detail: expect.stringContaining('api') });
});

test.each([
  ['origin', ['https://other.test/a']],
  ['path', ['/b']],
  ['user', ['/a', {}, { user: 'ann' }]],
  [{ header: 'X-Key' }, ['/a', { headers: { 'X-Key': 'secret' } }]],
] as [unknown, [string, RequestInit?, object?]][])(
  'a budget per %j counts each apart',
  async (per, other) => {
    const { fetch, budgets } = budgeted({ ...hourly(1), per });
    const statuses = [await fetch(), await fetch(...other), await fetch('/a?again'), await fetch(...other)];
    expect(statuses.map(({ status }) => status)).toEqual([200, 200, 429, 429]);
    expect(JSON.stringify(await budgets.known())).not.toMatch(/secret|"ann"/);
  },
);

test('a request that is aborted while it waits, or is never sent, spends nothing', async () => {
  const unsent = () => Promise.reject(new HoldfastError('user-changed', '', ''));
  const { fetch, sent } = budgeted({ limit: 1, windowMs: 1000 }, (_request, index) =>
    index ? reply(200) : unsent(),
  );
  await fetch().catch(() => {});
  await fetch();
  const controller = new AbortController();
  const aborted = fetch('/aborted', { signal: controller.signal });
  fetch('/next');
  await vi.advanceTimersByTimeAsync(10);
  controller.abort();

  await expect(aborted).rejects.toMatchObject({ name: 'AbortError' });
  await vi.advanceTimersByTimeAsync(1100);
  expect(sent.map(({ url }) => new URL(url).pathname)).toEqual(['/a', '/a', '/next']);
});

test('offline, a request fails at once and spends nothing', async () => {
  let isOffline = true;
  const { fetch } = budgeted(hourly(1), () => (isOffline ? networkError() : reply(200)), {
    offline: () => isOffline,
  });
  for (let index = 0; index < 3; index++) await expect(fetch()).rejects.toThrow(TypeError);
  isOffline = false;
  expect((await fetch()).status).toBe(200);
});

test('a jump of the clock neither frees a slot nor withholds one', async () => {
  const { fetch, sent } = budgeted({ limit: 1, windowMs: 1000 });
  await fetch();
  for (const jumpMs of [864e5, -2 * 864e5]) {
    const before = sent.length;
    await vi.advanceTimersByTimeAsync(0);
    vi.setSystemTime(Date.now() + jumpMs);
    fetch();
    await vi.advanceTimersByTimeAsync(900);
    expect(sent).toHaveLength(before);
    await vi.advanceTimersByTimeAsync(200);
    expect(sent).toHaveLength(before + 1);
  }
});

test('a server that shows no limit costs a handful of storage turns in all', async () => {
  const transact = vi.fn(
    async (_key: string, change: (stored: Account | undefined) => Account) => void change(undefined),
  );
  const store = { transact, listen() {} } as unknown as LedgerStore;
  const { fetch } = budgeted(undefined, undefined, { ledger: createLedger(store) });
  for (let index = 0; index < 1000; index++) await fetch(`/items/${index}`);
  expect(transact.mock.calls.length).toBeLessThan(10);
});

test("a wait in a refusal's body pauses the budget, and the caller still gets that body", async () => {
  const body = '{"error":{"retry_after":120}}';
  const { fetch } = budgeted(undefined, () => new Response(body, { status: 429 }));
  expect(await (await fetch()).text()).toBe(body);
  expect((await fetch()).headers.get('Holdfast-Refused')).toBe('budget');
});

test('at most 64 KB is read, only of a refusal, and not for long', async () => {
  const endless = () =>
    new ReadableStream({ pull: (stream) => stream.enqueue(new Uint8Array(10_000).fill(32)) });
  expect(await peekAtRefusal(new Response(endless(), { status: 429 }))).toHaveLength(65_536);
  expect(await peekAtRefusal(new Response(endless(), { status: 500 }))).toBe('');

  const stalled = peekAtRefusal(new Response(new ReadableStream(), { status: 429 }));
  await vi.advanceTimersByTimeAsync(250);
  expect(await stalled).toBe('');
});

test('an outage is charged its first failure only', async () => {
  const { fetch } = budgeted(hourly(3), (_request, index) => (index < 10 ? networkError() : reply(200)));
  for (let index = 0; index < 10; index++) await expect(fetch()).rejects.toThrow(TypeError);
  expect([await fetch(), await fetch(), await fetch()].map(({ status }) => status)).toEqual([200, 200, 429]);
});

test('when the first request to a server fails, those that waited for it go together', async () => {
  const failSlowly = () => new Promise((resolve) => setTimeout(resolve, 100)).then(networkError);
  const { fetch, sent } = budgeted(undefined, failSlowly);
  for (let index = 0; index < 10; index++) fetch(`/items/${index}`).catch(() => {});
  await vi.advanceTimersByTimeAsync(90);
  expect(sent).toHaveLength(1);
  await vi.advanceTimersByTimeAsync(20);
  expect(sent).toHaveLength(10);
});
