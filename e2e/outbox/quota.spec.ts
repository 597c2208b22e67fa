import { randomBytes } from 'node:crypto';
import { expect, test, waitForDrain } from '../harness/index.js';
import { queueOffline, scriptApi, serveOutbox, writesAt } from './kit.js';
import { launchProfile } from './profile.js';

test('when the quota is used up, the cache gives way to a write', async ({ site }, info) => {
  site.worker({ routes: [{ match: '/api/', cache: 'cache-first', outbox: true }] });
  scriptApi(site);
  site.app.get('/api/big/:n', (_, response) =>
    response.type('text').send(randomBytes(750_000).toString('base64')),
  );
  const browser = await launchProfile(info.outputPath('profile'));
  try {
    const devTools = await browser.context.newCDPSession(browser.context.pages()[0]);
    // Before anything is stored: Chromium remembers for a while how much room it was last told of.
    await devTools.send('Storage.overrideQuotaForOrigin', { origin: site.url, quotaSize: 6e6 });
    const page = await browser.open(site.url);
    const entries = async () => (await page.evaluate(() => hf.cache.stats())).entries;
    for (let n = 0; n < 4; n++)
      await page.evaluate(async (n) => void (await (await fetch(`/api/big/${n}`)).blob()), n);
    await expect.poll(entries).toBe(4);

    site.cut();
    const status = await page.evaluate(async () => {
      const body = Uint8Array.from({ length: 3e6 }, () => Math.random() * 256);
      return (await fetch('/api/photo', { method: 'PUT', body })).status;
    });
    expect(status).toBe(202);
    expect(await entries()).toBeLessThan(4);
    site.restore();
    await waitForDrain(page);
    expect(writesAt(site)[0].body.length).toBe(3e6);
  } finally {
    await browser.context.close();
  }
});

test('stored answers have a cap, and give way before a write is refused', async ({ site }, info) => {
  serveOutbox(site);
  scriptApi(site).otherwise = (_, response) => response.type('bin').send(randomBytes(1e6));
  const browser = await launchProfile(info.outputPath('profile'));
  try {
    const devTools = await browser.context.newCDPSession(browser.context.pages()[0]);
    await devTools.send('Storage.overrideQuotaForOrigin', { origin: site.url, quotaSize: 16e6 });
    const page = await browser.open(site.url);
    const ids = await queueOffline(site, page, ...'abcdefghijklm');
    site.restore();
    await waitForDrain(page);
    const kept = await page.evaluate(
      (ids) => Promise.all(ids.map((id) => hf.outbox.result(id).then(Boolean))),
      ids,
    );
    expect(kept).toEqual([...Array(3).fill(false), ...Array(10).fill(true)]);

    site.cut();
    const status = await page.evaluate(async () => {
      const body = Uint8Array.from({ length: 7e6 }, () => Math.random() * 256);
      return (await fetch('/api/photo', { method: 'PUT', body })).status;
    });
    expect(status).toBe(202);
  } finally {
    await browser.context.close();
  }
});
