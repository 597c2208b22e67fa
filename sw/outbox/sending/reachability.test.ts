import { afterEach, expect, test, vi } from 'vitest';
import { createReachability } from './reachability.js';

afterEach(() => {
  vi.unstubAllGlobals();
});

test('an answer from before a form met a network error does not show that the server is within reach', async () => {
  vi.stubGlobal('fetch', () => Promise.reject(new TypeError('Failed to fetch')));
  const form = {
    url: 'https://app.test/notes',
    init: { redirect: 'manual' },
    headers: [['accept', 'text/html,application/xhtml+xml']],
    attempts: 1,
  };
  const reachability = createReachability(() => 1000);
  reachability.answered(new Request(form.url, { method: 'POST' }), new Response());
  expect(await reachability.answersNow(form)).toBe(true);
  expect(await reachability.answersOthers(form)).toBe(false);
  expect(await reachability.answersNow(form)).toBe(false);
});
