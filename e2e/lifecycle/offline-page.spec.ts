import AxeBuilder from '@axe-core/playwright';
import { dropInPage, expect, fetchFrom, stopWorker, test } from '../harness/index.js';
import { onDevice, privateSite, visit } from './private-site.js';

const TITLE = 'This page is not available offline';

test('a page that was never visited says so, and leads back and to another try', async ({ site, page }) => {
  privateSite(site).body = '<a href="new#part">New</a>';
  for (const name of ['older', 'newer']) await visit(page, `${site.url}/app/${name}`);
  site.cut();
  const heading = page.getByRole('heading');
  const follow = (name) => page.getByRole('link', { name }).click();

  expect((await page.goto(`${site.url}/app/typed`)).status()).toBe(503);
  await expect(heading).toHaveText(TITLE);
  expect((await new AxeBuilder({ page }).analyze()).violations).toEqual([]);
  await follow('Go back');
  await expect(heading).toHaveText('/app/newer of ana');

  await page.goto(`${site.url}/app/older`);
  await follow('New');
  await follow('Go back');
  await expect(heading).toHaveText('/app/older of ana');

  await follow('New');
  await expect(heading).toHaveText(TITLE);
  site.restore();
  await follow('Try again');
  await expect(heading).toHaveText('/app/new of ana');
});

test("the server's own errors pass, and a form that fails gets no page of ours", async ({ site, page }) => {
  privateSite(site).body = '<form method="post"><button>Send</button></form>';
  site.app.get('/status/:code', ({ params }, response) => response.status(+params.code).send('<h1>Own</h1>'));
  await visit(page, `${site.url}/app/form`);
  for (const code of [404, 503]) {
    expect((await page.goto(`${site.url}/status/${code}`)).status()).toBe(code);
    await expect(page.getByRole('heading')).toHaveText('Own');
  }

  await page.goto(`${site.url}/app/form`);
  site.cut();
  await page.getByRole('button').click();
  await expect.poll(() => page.url()).toMatch(/^chrome-error:/);
});

test('a page that only data-cache holds opens offline', async ({ site, open }) => {
  site.serve('/', dropInPage({ shell: '', cache: '/app/' }));
  site.app.get('/app/report', (_request, response) => response.send('<h1>Report</h1>'));
  const page = await open();
  await fetchFrom(page, '/app/report');
  await expect.poll(() => onDevice(page)).toEqual(['/app/report']);
  site.cut();
  await page.goto(`${site.url}/app/report`);
  await expect(page.getByRole('heading')).toHaveText('Report');
});

test('a page that was kept with no note of its user still opens', async ({ site, page }) => {
  privateSite(site);
  await visit(page, `${site.url}/app/first`);
  await page.evaluate(async () => {
    await caches.delete('holdfast:shell-kept:/');
    const cache = await caches.open('holdfast:shell-kept:/');
    await cache.put('/holdfast-index', new Response(JSON.stringify([[`${origin}/old`, []]])));
    await cache.put('/old', new Response('<h1>Old</h1>', { headers: { 'Content-Type': 'text/html' } }));
  });
  await visit(page, `${site.url}/app/second`);
  await stopWorker(page);
  site.cut();
  await page.goto(`${site.url}/old`);
  await expect(page.getByRole('heading')).toHaveText('Old');
});
