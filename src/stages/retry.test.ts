import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { networkError, online, reply, rig } from '../../e2e/support/stage-rig.js';
import { checkRetry } from '../core/config/limit-options.js';
import { refusal } from './refusal.js';
import { retryStage } from './retry.js';

beforeEach(() => vi.useFakeTimers());
afterEach(() => vi.useRealTimers());

function retrying(network: Parameters<typeof rig>[1], surroundings = online) {
  const { fetch, sent } = rig([retryStage(checkRetry({}, 'retry'), surroundings)], network);
  async function outcome(init?: RequestInit) {
    const startedAt = Date.now();
    const ending = fetch('/a', init).then(
      ({ status }) => status,
      (error) => error.name,
    );
    await vi.runAllTimersAsync();
    return { result: await ending, attempts: sent.length, ms: Date.now() - startedAt };
  }
  return { outcome, sent };
}

test.each([408, 429, 500, 503])('a %i is tried three times, with growing waits', async (status) => {
  expect(await retrying(() => reply(status)).outcome()).toEqual({
    result: status,
    attempts: 3,
    ms: 225 + 450,
  });
});

test.each([200, 304, 400, 404])('a %i is not retried', async (status) => {
  expect(await retrying(() => reply(status)).outcome()).toMatchObject({ attempts: 1 });
});

test.each(['POST', 'PATCH'])('a %s is not retried', async (method) => {
  expect(await retrying(networkError).outcome({ method })).toMatchObject({
    result: 'TypeError',
    attempts: 1,
  });
});

test('a PUT is sent again with its whole body', async () => {
  const { outcome, sent } = retrying((_request, index) => (index ? reply(200) : networkError()));
  expect(await outcome({ method: 'PUT', body: 'text' })).toMatchObject({ result: 200 });
  expect(await Promise.all(sent.map((request) => request.text()))).toEqual(['text', 'text']);
});

test('Retry-After is waited for, unless it is too long', async () => {
  const asking = (seconds: string) =>
    retrying((_request, index) => reply(index ? 200 : 503, { 'Retry-After': seconds })).outcome();
  expect(await asking('2')).toEqual({ result: 200, attempts: 2, ms: 2100 + 225 });
  expect(await asking('60')).toEqual({ result: 503, attempts: 1, ms: 0 });
});

test('offline, the error comes at once', async () => {
  const { outcome } = retrying(networkError, { ...online, offline: () => true });
  expect(await outcome()).toEqual({ result: 'TypeError', attempts: 1, ms: 0 });
});

test('our own refusal is not retried, and does not replace a network error', async () => {
  const refused = () => refusal('circuit-open', 'a', 1);
  expect(await retrying(refused).outcome()).toMatchObject({ result: 503, attempts: 1 });
  expect(await retrying((_request, index) => (index ? refused() : networkError())).outcome()).toMatchObject({
    result: 'TypeError',
  });
});

test('in a long outage, retries add a fifth to the load and no more', async () => {
  const { outcome, sent } = retrying(() => reply(500));
  for (let index = 0; index < 100; index++) await outcome();
  expect(sent.length).toSatisfy((attempts: number) => attempts > 125 && attempts <= 130);
});

test('an abort ends the wait', async () => {
  const controller = new AbortController();
  setTimeout(() => controller.abort(), 10);
  expect(await retrying(() => reply(500)).outcome({ signal: controller.signal })).toEqual({
    result: 'AbortError',
    attempts: 1,
    ms: 10,
  });
});
