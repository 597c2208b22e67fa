import { rateLimit } from 'express-rate-limit';
import { dropInPage, expect } from '../harness/index.js';
import { test } from './fixtures.js';

test('two tabs spend one budget, and never run into the limit', async ({ site, open }) => {
  const window = { limit: 4, windowMs: 2000 };
  // With no rate-limit headers to learn from, only the shared count can keep the tabs within the limit.
  site.app.use('/api', rateLimit({ ...window, standardHeaders: false, legacyHeaders: false }));
  site.app.get('/api/:name', (_request, response) => response.send('ok'));
  site.serve(
    '/',
    dropInPage({ config: { routes: [{ match: '/api/', budget: 'api' }], budgets: { api: window } } }),
  );
  const tabs = [await open(), await open()];

  for (const [index, tab] of tabs.entries()) {
    await tab.evaluate(
      ([index, length]) => {
        const ask = async (_, each) => (await fetch(`/api/${index}-${each}`)).status;
        globalThis.statuses = Promise.all(Array.from({ length }, ask));
      },
      [index, window.limit],
    );
  }
  for (const tab of tabs) expect(await tab.evaluate('statuses')).toEqual([200, 200, 200, 200]);
  const times = site.arrivals('/api/').map(({ at }) => at);
  expect(times).toHaveLength(8);
  for (const [index, at] of times.slice(window.limit).entries())
    expect(at - times[index]).toBeGreaterThanOrEqual(window.windowMs);
});
