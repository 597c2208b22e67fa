import { afterEach, expect, test, vi } from 'vitest';
import { lacksRouter } from './router-tab.js';

afterEach(() => {
  vi.unstubAllGlobals();
});

test.each([
  [{ hasRouter: true }, false],
  [{ hasRouter: false }, true],
  [undefined, true],
])('a client that answers %j lacks a router: %s', async (place, lacks) => {
  const client = { postMessage: (_message, [port]) => place && port.postMessage(place) };
  vi.stubGlobal('self', { clients: { get: async () => client } });
  expect(await lacksRouter('tab')).toBe(lacks);
});
