import { afterEach, expect, test, vi } from 'vitest';
import { networkError, rig } from '../../e2e/support/stage-rig.js';
import { createMerger } from './merge.js';

afterEach(() => vi.useRealTimers());

function held() {
  const merger = createMerger();
  const answers: ((response: Response) => void)[] = [];
  const { fetch, sent } = rig([merger.stage], () => new Promise((resolve) => answers.push(resolve)));
  return { merger, fetch, sent, answers };
}

test('identical reads share one request, and each gets the whole body', async () => {
  const { fetch, sent, answers } = held();
  const reads = [fetch(), fetch(), fetch()];
  answers[0]?.(new Response('one'));
  expect(await Promise.all(reads.map(async (read) => (await read).text()))).toEqual(['one', 'one', 'one']);
  expect(sent).toHaveLength(1);
});

test('a read that nobody joined gets the response itself, and a later one starts afresh', async () => {
  const { fetch, sent, answers } = held();
  const [read, response] = [fetch(), new Response('one')];
  answers[0]?.(response);
  expect(await read).toBe(response);
  fetch();
  expect(sent).toHaveLength(2);
});

test.each(['no-store', 'reload'] as const)(
  'reads with the cache mode %s each get their own answer',
  (cache) => {
    const { fetch, sent } = held();
    fetch('/a', { cache });
    fetch('/a', { cache });
    expect(sent).toHaveLength(2);
  },
);

test('reads that differ in any way are not merged', () => {
  const { fetch, sent } = held();
  fetch();
  fetch('/a?x');
  for (const init of [
    { method: 'HEAD' },
    { headers: { a: '1' } },
    { headers: { a: '2' } },
    { credentials: 'omit' },
    { redirect: 'manual' },
    { cache: 'no-cache' },
  ] as const)
    fetch('/a', init);
  for (const changes of [{ user: 'a' }, { user: 'b' }, { readKey: '1' }]) fetch('/a', {}, changes);
  expect(sent).toHaveLength(11);
});

test('the first caller leaving does not cancel the others; the last one leaving cancels the request', async () => {
  const { fetch, sent } = held();
  const [first, second] = [new AbortController(), new AbortController()];
  const reads = [first, second].map(({ signal }) => fetch('/a', { signal }));
  first.abort();
  await expect(reads[0]).rejects.toMatchObject({ name: 'AbortError' });
  expect(sent[0]?.signal.aborted).toBe(false);
  second.abort();
  await expect(reads[1]).rejects.toMatchObject({ name: 'AbortError' });
  expect(sent[0]?.signal.aborted).toBe(true);
});

test('every caller gets the error', async () => {
  const { fetch } = rig([createMerger().stage], networkError);
  expect(await Promise.allSettled([fetch(), fetch()])).toMatchObject([
    { reason: expect.any(TypeError) },
    { reason: expect.any(TypeError) },
  ]);
});

test('a read does not join one that predates a write, or one that hangs', () => {
  vi.useFakeTimers();
  const { fetch, sent, merger } = held();
  fetch();
  merger.forget();
  fetch();
  vi.advanceTimersByTime(5000);
  fetch();
  expect(sent).toHaveLength(3);
});
