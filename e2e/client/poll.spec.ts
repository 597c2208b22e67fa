import type { Page } from '@playwright/test';
import { expect, test } from '../harness/index.js';
import { serveClient } from './kit.js';

test.beforeEach(({ site }) => {
  serveClient(site);
  site.app.get('/api/count', (_request, response) => response.json(site.arrivals('/api').length));
});

function startPolling(page: Page, tab: string, intervalMs = 30, path = '/api/count') {
  return page.evaluate(
    ([tab, intervalMs, path]) => {
      const api = client.createClient({ query: { tab } });
      window.seen = [];
      window.stopPolling = client.poll({
        name: 'count',
        intervalMs,
        run: async (signal) => (await api.get(path, { signal })).data,
        onData: (data) => seen.push(data),
        onError: ({ code, status }) => seen.push({ code, status }),
      });
    },
    [tab, intervalMs, path] as const,
  );
}

/** Headless Chromium shows every tab, so this gives the page the signs that a hidden one gets. */
function setHidden(page: Page, hidden: boolean) {
  return page.evaluate((value) => {
    Object.defineProperty(document, 'hidden', { value, configurable: true });
    document.dispatchEvent(new Event('visibilitychange'));
  }, hidden);
}

const seenBy = (page: Page) => page.evaluate(() => seen);
const pollsBy = (site, tab: string) => site.arrivals(`/api/count?tab=${tab}`).length;

test('one tab polls for all, and another takes over when it closes', async ({ site, open }) => {
  const [first, second] = [await open('/plain'), await open('/plain')];
  await startPolling(first, 'first');
  await expect.poll(() => pollsBy(site, 'first')).toBeGreaterThan(0);
  await startPolling(second, 'second');
  await expect.poll(async () => (await seenBy(second)).length).toBeGreaterThan(4);
  expect(pollsBy(site, 'second')).toBe(0);

  await first.close();
  await expect.poll(() => pollsBy(site, 'second')).toBeGreaterThan(1);
});

test('a hidden tab hands over and still hears, and nothing polls while all are hidden', async ({
  site,
  open,
}) => {
  const [first, second] = [await open('/plain'), await open('/plain')];
  await startPolling(first, 'first');
  await startPolling(second, 'second');
  await setHidden(first, true);
  await expect.poll(() => pollsBy(site, 'second')).toBeGreaterThan(1);
  const total = site.arrivals('/api').length;
  await expect.poll(async () => (await seenBy(first)).at(-1)).toBeGreaterThan(total);

  await setHidden(second, true);
  await expect.poll(() => first.evaluate(() => navigator.locks.query())).toEqual({ held: [], pending: [] });
  const fetches = await second.evaluate(async () => {
    const real = fetch;
    let count = 0;
    window.fetch = (...args) => ++count && real(...args);
    await new Promise((resolve) => setTimeout(resolve, 150));
    return count;
  });
  expect(fetches).toBe(0);

  const before = pollsBy(site, 'first');
  await setHidden(first, false);
  await expect.poll(() => pollsBy(site, 'first')).toBeGreaterThan(before);
});

test('a new tab gets the last result at once, and keeps to the schedule when it leads', async ({ open }) => {
  const [first, second] = [await open('/plain'), await open('/plain')];
  await startPolling(first, 'first', 60_000);
  await expect.poll(() => seenBy(first)).toEqual([1]);
  await startPolling(second, 'second', 60_000);
  await expect.poll(() => seenBy(second)).toEqual([1]);

  await first.evaluate(() => stopPolling());
  await expect.poll(() => second.evaluate(async () => (await navigator.locks.query()).pending)).toEqual([]);
  expect(await second.evaluate(async () => (await fetch('/api/count')).json())).toBe(2);
  expect(await seenBy(first)).toEqual([1]);
});

test('every tab hears of a failure, with its code and status', async ({ open }) => {
  const [first, second] = [await open('/plain'), await open('/plain')];
  await startPolling(first, 'first', 60_000, '/api/missing');
  await expect.poll(() => seenBy(first)).toEqual([{ code: 'http', status: 404 }]);
  await startPolling(second, 'second', 60_000, '/api/missing');
  await expect.poll(() => seenBy(second)).toEqual([{ code: 'http', status: 404 }]);
});

test('coming back online ends a long backoff', async ({ context, open }) => {
  const page = await open('/plain');
  await context.setOffline(true);
  await startPolling(page, 'only', 60_000);
  await expect.poll(() => seenBy(page)).toMatchObject([{ code: 'network' }]);
  await page.evaluate('Math.random = () => 0');
  await context.setOffline(false);
  await expect.poll(async () => (await seenBy(page))[1]).toBe(1);
});
