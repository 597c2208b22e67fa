import { expose } from 'comlink';
import { expect, test, vi } from 'vitest';
import { callOver } from './call-worker.js';

// One that runs in a page in the back/forward cache makes Chromium throw the page away.
test('a call leaves no finalizer behind', async () => {
  const register = vi.spyOn(FinalizationRegistry.prototype, 'register');
  const unregister = vi.spyOn(FinalizationRegistry.prototype, 'unregister');
  const { port1, port2 } = new MessageChannel();
  expose({ call: () => ({ value: 'hello' }) }, port2);

  expect(await callOver(port1, { method: 'hello', args: [] })).toEqual({ value: 'hello' });
  port1.close();
  expect(register.mock.calls.length).toBeGreaterThan(0);
  expect(unregister.mock.calls.length).toBe(register.mock.calls.length);
});
