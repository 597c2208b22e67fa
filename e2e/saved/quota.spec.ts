import { randomBytes } from 'node:crypto';
import type { Page } from '@playwright/test';
import { test as base, expect, recordEvents } from '../harness/index.js';
import { launchProfile } from '../outbox/profile.js';
import { names, numbered, read, save } from './kit.js';

/** A tab whose origin may store 12 MB. `/api/N/...` answers with N MB. */
const test = base.extend<{ tight: Page }>({
  async tight({ site }, use, info) {
    site.worker({ routes: [{ match: '/api/', cache: 'cache-first', outbox: true }] });
    site.app.get('/api/:size/:name', ({ params }, response) =>
      response.type('bin').send(randomBytes(params.size * 1e6)),
    );
    const browser = await launchProfile(info.outputPath('profile'));
    const devTools = await browser.context.newCDPSession(browser.context.pages()[0]);
    await devTools.send('Storage.overrideQuotaForOrigin', { origin: site.url, quotaSize: 12e6 });
    await use(await browser.open(site.url));
    await browser.context.close();
  },
});

const entries = async (page: Page) => (await page.evaluate(() => hf.cache.stats())).entries;

function write(page: Page, megabytes: number) {
  return page.evaluate(async (size) => {
    const body = new Uint8Array(size);
    for (let at = 0; at < size; at += 50_000) crypto.getRandomValues(body.subarray(at, at + 50_000));
    return (await fetch('/api/photo', { method: 'POST', body })).status;
  }, megabytes * 1e6);
}

async function fillCache(page: Page, megabytes: number) {
  await page.evaluate((urls) => hf.cache.prefetch(urls), numbered('/api/1/cached', megabytes));
  expect(await entries(page)).toBe(megabytes);
}

test('on a full disk the cache gives way to a write first, and then the oldest set, with an event', async ({
  site,
  tight: page,
}) => {
  await save(page, 'older', ['/api/3/a']);
  await save(page, 'newer', ['/api/3/b']);
  await fillCache(page, 4);
  const lost = await recordEvents(page, 'saved-lost');

  site.cut();
  expect(await write(page, 4)).toBe(202);
  expect([await entries(page), await names(page)]).toEqual([0, ['newer', 'older']]);
  // No set goes for a write that would not fit even then.
  expect(await write(page, 9)).toBe(503);
  expect(await names(page)).toEqual(['newer', 'older']);
  expect(await write(page, 3)).toBe(202);
  expect(await names(page)).toEqual(['newer']);
  await expect.poll(lost).toEqual([{ name: 'older', reason: 'quota' }]);
});

test('the cache gives way to a save, and no set gives way to another', async ({ site, tight: page }) => {
  await fillCache(page, 8);
  expect((await save(page, 'first', ['/api/7/a'])).failed).toEqual([]);
  expect((await save(page, 'second', ['/api/7/b'])).failed).toMatchObject([{ reason: 'storage' }]);
  expect(await names(page)).toEqual(['first']);
  site.cut();
  expect(await read(page, '/api/7/b')).toEqual(['offline']);
  expect(await page.evaluate(async () => (await (await fetch('/api/7/a')).blob()).size)).toBe(7e6);
});
