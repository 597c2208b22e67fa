import { afterEach, expect, test, vi } from 'vitest';
import { recordBody } from './record-body.js';

afterEach(() => vi.useRealTimers());

test('past the limit, no more is read than the page asks for', async () => {
  vi.useFakeTimers();
  const pull = vi.fn((controller) => controller.enqueue(new Uint8Array(10)));
  const onWholeBody = vi.fn();
  const { done } = recordBody(new ReadableStream({ pull }, { highWaterMark: 0 }), 25, onWholeBody);
  await done;
  await vi.runAllTimersAsync();
  expect(pull).toHaveBeenCalledTimes(3);
  expect(onWholeBody.mock.calls).toEqual([[undefined]]);
});

test('a body that takes over a minute lets the worker go, and still reaches the page', async () => {
  vi.useFakeTimers();
  let source: ReadableStreamDefaultController;
  const onWholeBody = vi.fn();
  const { stream, done } = recordBody(
    new ReadableStream({ start: (controller) => (source = controller) }),
    25,
    onWholeBody,
  );
  source.enqueue(Uint8Array.of(1));
  await vi.advanceTimersByTimeAsync(60_000);
  await done;
  source.enqueue(Uint8Array.of(2));
  source.close();
  expect([...new Uint8Array(await new Response(stream).arrayBuffer())]).toEqual([1, 2]);
  expect(onWholeBody).not.toHaveBeenCalled();
});
