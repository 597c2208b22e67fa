import { expose } from 'comlink';
import { afterEach, expect, test, vi } from 'vitest';
import { budget, createClient, merge, safe } from '../index.js';

afterEach(() => {
  vi.unstubAllGlobals();
});

/** A client on a page whose worker answers every `route` call with `route`. */
function clientUnder(route, stage) {
  const controller = {
    postMessage: (_message, [port]) => expose({ call: async () => ({ value: route }) }, port),
  };
  vi.stubGlobal('navigator', { serviceWorker: { controller } });
  const fetch = vi.fn(async () => Response.json('ok'));
  return { fetch, api: createClient({ baseUrl: 'https://api.test', fetch, use: [stage] }) };
}

test.each([
  ['stands aside for a route that does not mention limits', {}, [undefined, undefined]],
  ['stands aside for a route with limits', { limits: true }, [undefined, undefined]],
  ['paces a route of a worker without limits', { limits: false }, [undefined, 'rate-limited']],
  ['paces a request that no route matches', undefined, [undefined, 'rate-limited']],
])('budget %s', async (_, route, codes) => {
  const { api } = clientUnder(route, budget({ name: 'api', limit: 1, windowMs: 600_000 }));
  const results = [await safe(api.get('/a')), await safe(api.get('/a'))];
  expect(results.map(({ error }) => error?.code)).toEqual(codes);
});

test('merge shares identical reads on a route of a worker without limits', async () => {
  const { api, fetch } = clientUnder({ limits: false }, merge());
  const reads = await Promise.all([api.get('/a'), api.get('/a')]);
  expect(reads.map(({ data }) => data)).toEqual(['ok', 'ok']);
  expect(fetch).toHaveBeenCalledTimes(1);
});
