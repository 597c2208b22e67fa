import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import type { Bus } from '../../src/link/bus.js';
import { createLifetime } from './lifetime.js';

beforeEach(() => vi.useFakeTimers());
afterEach(() => vi.useRealTimers());

/** `held` counts the promises that the event is still waiting for. */
function newEvent(isOver = false) {
  const event = {
    held: 0,
    waitUntil(work: Promise<unknown>) {
      if (isOver) throw new DOMException('The event is over.', 'InvalidStateError');
      event.held++;
      work.then(() => event.held--);
    },
  };
  return event as typeof event & ExtendableEvent;
}

function withWork(event: ExtendableEvent) {
  const emit = vi.fn();
  const lifetime = createLifetime({ emit } as unknown as Bus, () => {});
  let finish = () => {};
  lifetime.hold(event)(
    new Promise<void>((resolve) => {
      finish = resolve;
    }),
  );
  return { lifetime, emit, finish };
}

test('short work holds its own event, and no page hears of it', async () => {
  const event = newEvent();
  const { emit, finish } = withWork(event);
  expect(event.held).toBe(1);
  finish();
  await vi.runAllTimersAsync();
  expect(event.held).toBe(0);
  expect(emit).not.toHaveBeenCalled();
});

test('long work asks for events and moves to each, until it ends', async () => {
  const events = [newEvent(), newEvent(), newEvent()] as const;
  const { lifetime, emit, finish } = withWork(events[0]);
  for (const event of events.slice(1)) {
    await vi.advanceTimersByTimeAsync(10_000);
    lifetime.hold(event);
  }
  await vi.advanceTimersByTimeAsync(0);
  expect(events.map(({ held }) => held)).toEqual([0, 0, 1]);
  finish();
  await vi.runAllTimersAsync();
  expect(events[2].held).toBe(0);
  expect(emit).toHaveBeenCalledTimes(2);
});

test('work stays with its event if the next is over already', async () => {
  const event = newEvent();
  const { lifetime, finish } = withWork(event);
  await vi.advanceTimersByTimeAsync(10_000);
  lifetime.hold(newEvent(true));
  await vi.advanceTimersByTimeAsync(0);
  expect(event.held).toBe(1);
  finish();
  await vi.advanceTimersByTimeAsync(0);
  expect(event.held).toBe(0);
});
