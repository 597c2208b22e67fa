import { afterEach, expect, test, vi } from 'vitest';
import { record } from './recording.js';

afterEach(() => vi.useRealTimers());

function start(maxRequests = 10) {
  vi.useFakeTimers({ now: 1000 });
  const listeners = {};
  function on(type, listener) {
    listeners[type] = listener;
    return () => delete listeners[type];
  }
  const recording = record({ on }, structuredClone, maxRequests);
  const request = (id, startedAt, rest = {}) => listeners.request({ id, startedAt, ...rest });
  return { listeners, recording, request, ids: () => recording.requests().map(({ id }) => id) };
}

test('the oldest request makes room, and its next step does not bring it back', () => {
  const { request, ids } = start(2);
  for (const [index, id] of ['a', 'b', 'c'].entries()) request(id, index);
  request('a', 0, { durationMs: 5 });
  expect(ids()).toEqual(['b', 'c']);
});

test("a change of user drops the previous user's requests, those still in flight too", () => {
  const { listeners, recording, request, ids } = start();
  request('theirs', 900);
  listeners['write-failed']({ url: '/theirs' });
  listeners.user({ id: 'next' });
  request('theirs', 900, { durationMs: 5 });
  request('mine', 1000);
  expect([ids(), recording.problems()]).toEqual([['mine'], []]);
});

test('replays that fail alike are one row, which a delivery does not replace', () => {
  const { recording, request, ids } = start();
  const replay = { replay: true, method: 'POST', url: '/a', durationMs: 1 };
  for (const id of ['a', 'b', 'c', 'c']) request(id, 1, { ...replay, error: 'TypeError' });
  request('other', 2, { ...replay, url: '/b', error: 'TypeError' });
  request('delivered', 3, { ...replay, status: 201 });
  expect([ids(), recording.requests()[0].times]).toEqual([['c', 'other', 'delivered'], 3]);
});

test('recording goes on after the clock was set back', () => {
  const { recording, request, ids } = start();
  recording.clear();
  vi.setSystemTime(10);
  request('later', 10);
  expect(ids()).toEqual(['later']);
});

test('a request that a stopped worker left unfinished is not shown as pending for ever', () => {
  const { listeners, recording, request } = start();
  request('done', 1, { durationMs: 5 });
  request('cut', 2);
  listeners.start();
  expect(recording.requests().map(({ error }) => error)).toEqual([
    undefined,
    expect.stringContaining('stopped'),
  ]);
});

test('stopping leaves no listener behind', () => {
  const { listeners, recording } = start();
  recording.stop();
  expect(listeners).toEqual({});
});
