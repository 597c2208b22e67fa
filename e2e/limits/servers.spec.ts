import type { Page } from '@playwright/test';
import { rateLimit } from 'express-rate-limit';
import { expect, stopWorker, test } from '../harness/index.js';
import { apis } from '../support/simulation/servers.js';
import { burst, count, serveApi, threeTabs } from './kit.js';

const window = { limit: 9, windowMs: 1000 };
const learning = { routes: [{ match: '/api/' }] };

/** The first half ends by using a window up, so a worker that forgot it would be refused at once. */
async function spendAcrossStop(tabs: Page[], base = '') {
  const before = await burst(tabs, `${base}/api/items/1/`, 6);
  await stopWorker(tabs[0]);
  return [...before, ...(await burst(tabs, `${base}/api/items/2/`, 3))];
}

for (const [name, api] of Object.entries(apis)) {
  const isAdvertised = !/silent|Retry-After only/.test(name);

  test(`${name}: three tabs earn no 429 with the limit ${isAdvertised ? 'learnt' : 'configured'}`, async ({
    site,
    open,
  }) => {
    const statuses = serveApi(site, api(window));
    site.worker(
      isAdvertised ? learning : { routes: [{ match: '/api/', budget: 'api' }], budgets: { api: window } },
    );
    const results = await spendAcrossStop(await threeTabs(open));

    expect(results).toEqual(Array(27).fill(200));
    expect(statuses).toEqual(results);
  });
  if (isAdvertised) continue;

  test(`${name}: with nothing configured, the 429s of three tabs die out`, async ({ site, open }) => {
    const statuses = serveApi(site, api(window));
    site.worker(learning);
    const tabs = await threeTabs(open);
    const first = await burst(tabs, '/api/items/1/', 15, 2);
    await stopWorker(tabs[0]);
    const second = await burst(tabs, '/api/items/2/', 7);

    expect([...first, ...second].toSorted()).toEqual(statuses.toSorted());
    // A learnt rate is tested now and then by one more request. Unpaced, at least 12 of these would fail.
    expect(count(second, 429)).toBeLessThanOrEqual(2);
  });
}

for (const mode of ['legacy', 'draft-6', 'draft-7', 'draft-8'] as const) {
  test(`express-rate-limit with ${mode} headers: three tabs earn no 429`, async ({ site, open }) => {
    const headers = { legacyHeaders: mode === 'legacy', standardHeaders: mode !== 'legacy' && mode };
    site.app.use('/api/', rateLimit({ ...window, ...headers }), (_request, response) => response.json({}));
    site.worker(learning);

    expect(await spendAcrossStop(await threeTabs(open))).toEqual(Array(27).fill(200));
  });
}

test('express-rate-limit on another origin, with its headers hidden: the 429s die out', async ({
  site,
  otherSite,
  open,
}) => {
  otherSite.app.use((_request, response, next) => {
    response.set('Access-Control-Allow-Origin', '*');
    next();
  });
  otherSite.app.use(rateLimit({ ...window, standardHeaders: 'draft-8' }), (_request, response) =>
    response.json({}),
  );
  site.worker({ routes: [{ match: `${otherSite.url}/api/` }] });
  const tabs = await threeTabs(open);
  const first = await burst(tabs, `${otherSite.url}/api/items/1/`, 10, 2);
  await stopWorker(tabs[0]);
  const second = await burst(tabs, `${otherSite.url}/api/items/2/`, 7);

  expect(count(first, 200) + count(first, 429)).toBe(30);
  expect(count(second, 200)).toBeGreaterThanOrEqual(19);
});

test('a worker that is stopped while requests wait in its line lets none past the limit', async ({
  site,
  open,
}) => {
  const statuses = serveApi(site, apis['sliding window, silent'](window));
  site.worker({ routes: [{ match: '/api/', budget: 'api' }], budgets: { api: window } });
  const tabs = await threeTabs(open);
  const results = burst(tabs, '/api/items/', 9);
  await expect.poll(() => statuses.length).toBeGreaterThanOrEqual(9);
  await stopWorker(tabs[0]);

  // The browser either hands a waiting request to the next worker, or fails it.
  expect((await results).filter((result) => result !== 200 && result !== 'error')).toEqual([]);
  expect(statuses).not.toContain(429);
});
