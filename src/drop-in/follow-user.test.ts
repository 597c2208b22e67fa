import { afterEach, expect, test, vi } from 'vitest';
import { callWorker } from '../link/call-worker.js';
import { followUser } from './follow-user.js';

vi.mock('../link/call-worker.js', () => ({ callWorker: vi.fn(async () => {}) }));

afterEach(() => {
  vi.unstubAllGlobals();
});

test('a page that opened without naming a user follows the worker, and then its tag', () => {
  const tag = { src: 'https://app.test/holdfast.js', dataset: {} };
  const serviceWorker = Object.assign(new EventTarget(), { controller: {} });
  let onMutation = () => {};
  class Observer {
    constructor(listener) {
      onMutation = listener;
    }
    observe() {}
  }
  vi.stubGlobal('MutationObserver', Observer);
  vi.stubGlobal('reportError', () => {});
  vi.stubGlobal('navigator', { serviceWorker });
  vi.stubGlobal('window', {});
  vi.stubGlobal('document', { scripts: [tag] });
  vi.stubGlobal('location', new URL('https://app.test/'));

  followUser(tag.src, undefined);
  serviceWorker.dispatchEvent(new MessageEvent('message', { data: { holdfast: 'other-user', user: 'bob' } }));
  tag.dataset.user = '';
  onMutation();
  expect(callWorker.mock.calls.map(([, , , [user]]) => user)).toEqual(['bob', null]);
});
