import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { poll } from '../index.js';

beforeEach(() => vi.useFakeTimers({ now: 0 }));
afterEach(() => vi.useRealTimers());

/** The waits between the runs of a poll whose runs have these outcomes. */
async function waitsFor(outcomes, options) {
  const times = [];
  const stop = poll({
    name: 'test',
    intervalMs: 1000,
    async run() {
      if (times.push(Date.now()) > outcomes.length) stop();
      if (outcomes[times.length - 1] instanceof Error) throw outcomes[times.length - 1];
    },
    onData() {},
    onError() {},
    ...options,
  });
  await vi.runAllTimersAsync();
  return times.slice(1).map((time, index) => time - times[index]);
}

const between = (low, high) => expect.toSatisfy((ms) => ms >= low - 1 && ms <= high + 1, `${low} to ${high}`);
const down = new Error('down');

test('failures double the wait up to maxMs, and a success resets it', async () => {
  expect(await waitsFor(['ok', down, down, down, down, 'ok'], { maxMs: 8000 })).toEqual([
    between(900, 1100),
    between(1000, 2000),
    between(2000, 4000),
    between(4000, 8000),
    between(4000, 8000),
    between(900, 1100),
  ]);
});

test("the server's Retry-After outranks maxMs", async () => {
  const limited = Object.assign(new Error('429'), { retryAfterMs: 60_000 });
  expect(await waitsFor([limited], { maxMs: 2000 })).toEqual([between(60_000, 66_000)]);
});

test('a listener that throws is reported, and the poll goes on', async () => {
  const logged = vi.spyOn(console, 'error').mockImplementation(() => {});
  const onData = () => {
    throw down;
  };
  expect(await waitsFor(['ok', 'ok'], { onData })).toHaveLength(2);
  expect(logged).toHaveBeenCalledWith(down);
  logged.mockRestore();
});

test('stopping aborts the run in flight, and drops its result', async () => {
  const onData = vi.fn();
  const run = vi.fn((signal) => new Promise((resolve) => signal.addEventListener('abort', resolve)));
  const stop = poll({ name: 'test', intervalMs: 1000, run, onData });
  stop();
  await vi.runAllTimersAsync();
  expect([run.mock.calls.map(([signal]) => signal.aborted), onData.mock.calls]).toEqual([[true], []]);
});
