import { readFile } from 'node:fs/promises';
import { expect, fetchFrom, test } from '../harness/index.js';
import { flush, queue, scriptApi } from '../outbox/kit.js';
import { mount, rowsOf, serveApp, showTab } from './kit.js';

const MARKUP = '<img src=x onerror=alert(1)>';

test('the panel, the log and the export hold no secret, and markup stays text', async ({ site, open }) => {
  serveApp(site);
  scriptApi(site, 503, 422);
  site.app.get('/api/me', (_request, response) =>
    response.cookie('sid', 'SECRET-cookie').send('SECRET-answer'),
  );
  site.worker({ routes: [{ match: '/api/', name: MARKUP, cache: 'cache-first', outbox: true }] });
  const page = await open('/?session=SECRET-page');
  const logged = [];
  page.on('console', (message) => {
    if (message.text().startsWith('[holdfast]'))
      logged.push(Promise.all(message.args().map((part) => part.jsonValue())).then(JSON.stringify));
  });
  const log = async () => (await Promise.all(logged)).join('\n');
  await page.evaluate(() =>
    hf.user.signIn({ id: 'SECRET-user', headers: { Authorization: 'Bearer SECRET-token' } }),
  );
  await page.evaluate("window.stopLog = logRequests(hf, { secretParams: ['patient'] }), 0");
  const panel = await mount(
    page,
    "{ container: document.getElementById('place'), secretParams: ['patient'] }",
  );

  await fetchFrom(page, '/api/me?town=Oslo&access_token=SECRET-query&patient=SECRET-own#SECRET-fragment');
  await queue(page, '/api/notes?apiKey=SECRET-key', 'SECRET-body', {
    headers: { 'X-Api-Key': 'SECRET-header' },
  });
  await flush(page);
  await expect.poll(() => page.evaluate(() => hf.cache.entries())).toHaveLength(1);

  await expect(rowsOf(page, '/api/me')).toContainText(`route ${MARKUP}`);
  await expect(panel.locator('img, style, [style]')).toHaveCount(0);
  const read = '/api/me?town=Oslo&access_token=REDACTED&patient=REDACTED';
  const write = '/api/notes?apiKey=REDACTED';
  for (const [tab, url] of Object.entries({ Requests: read, Cache: read, Outbox: write })) {
    await showTab(page, tab);
    await expect(rowsOf(page, url)).toBeVisible();
    expect(await panel.evaluate((element) => element.outerHTML)).not.toContain('SECRET');
  }

  const [download] = await Promise.all([
    page.waitForEvent('download'),
    page.getByRole('button', { name: 'Export' }).click(),
  ]);
  const exported = await readFile(await download.path(), 'utf8');
  expect(exported).not.toContain('SECRET');
  expect(JSON.parse(exported)).toMatchObject({
    cacheEntries: [{ url: site.url + read }],
    outbox: [{ url: site.url + write, state: 'failed' }],
    requests: expect.arrayContaining([expect.objectContaining({ method: 'POST', status: 202 })]),
    problems: [{ type: 'write-failed' }],
  });

  await expect.poll(log).toMatch(/GET \/api\/me\?town=Oslo.* 200 network.*202 queued.*write-failed/s);
  expect(await log()).not.toContain('SECRET');
  expect((await log()).match(/GET \/api\/me/g)).toHaveLength(1);
  await page.evaluate('stopLog()');
  await fetchFrom(page, '/api/unlogged');
  await showTab(page, 'Requests');
  await expect(rowsOf(page, '/api/unlogged')).toContainText('404');
  expect(await log()).not.toContain('unlogged');

  const whole = await page.evaluate('mountInspector(hf, { redact: false }).report()');
  expect(JSON.parse(whole).outbox).toMatchObject([{ body: 'SECRET-body' }]);
  expect(whole).not.toContain('SECRET-token');
  expect(await page.evaluate('violations')).toEqual([]);

  await page.evaluate(() => hf.uninstall({ pending: 'discard' }));
  await showTab(page, 'Limits');
  await expect(page.getByText('The worker has been removed.')).toBeVisible();
  expect(JSON.parse(await page.evaluate('inspector.report()')).outbox.error).toContain('removed');
});
