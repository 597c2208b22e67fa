import { chromium } from '@playwright/test';
import { expect, launchOptions, test } from '../harness/index.js';
import { load } from './form-kit.js';
import { bodiesAt, keysAt, QUICK, queue, scriptApi, send, serveOutbox } from './kit.js';

test('a write whose tab closes during its first attempt is delivered by Background Sync', async ({
  site,
  open,
}) => {
  serveOutbox(site, QUICK);
  const api = scriptApi(site, 'hang');
  const page = await open();
  send(page, '/api/a', 'a').catch(() => {});
  await expect.poll(() => api.hung).toHaveLength(1);
  await expect
    .poll(() => page.evaluate('navigator.serviceWorker.ready.then(({ sync }) => sync.getTags())'))
    .toEqual(['holdfast-outbox']);
  await page.close();
  site.cut();
  site.restore();
  await expect.poll(() => bodiesAt(site)).toEqual(['a', 'a']);
  expect(new Set(keysAt(site)).size).toBe(1);
});

/** Chromium's three attempts come a second apart, not minutes. */
const QUICK_SYNC = [
  '--force-fieldtrials=BackgroundSync/Quick',
  '--force-fieldtrial-params=BackgroundSync.Quick:initial_retry_delay_sec/1/retry_delay_factor/1',
];

test("after an outage that outlasts the browser's sync attempts, writes are still delivered with no tab open", async ({
  site,
}) => {
  site.worker(({ createWorker }) => {
    self.addEventListener(
      'sync',
      ({ lastChance }) => lastChance && new BroadcastChannel('last').postMessage(0),
    );
    createWorker({ routes: [{ match: '/api/', outbox: true }] }).listen();
  });
  scriptApi(site);
  const browser = await chromium.launch({ ...launchOptions, args: [...launchOptions.args, ...QUICK_SYNC] });
  try {
    const page = await (await browser.newContext()).newPage();
    await load(page, site.url);
    await page.evaluate("new BroadcastChannel('last').onmessage = () => { document.title = 'last'; }; 0");
    site.cut();
    await queue(page, '/api/a', 'a');
    await expect(page).toHaveTitle('last');
    await queue(page, '/api/b', 'b');
    await page.close();
    site.restore();
    await expect.poll(() => bodiesAt(site)).toEqual(['a', 'b']);
  } finally {
    await browser.close();
  }
});
