import { AxeBuilder } from '@axe-core/playwright';
import { expect, fetchFrom, rejection, stopWorker, test } from '../harness/index.js';
import { bodiesAt, flush, list, queue, SLOW, scriptApi } from '../outbox/kit.js';
import { mount, rowsOf, serveApp, showTab } from './kit.js';

const ROUTES = [
  { match: '/api/towns/', cache: 'cache-first' },
  { match: '/api/news', cache: 'network-first' },
  { match: '/api/notes', outbox: SLOW },
  { match: '/api/search', budget: 'search' },
  { match: '/api/broken', breaker: { failures: 1, per: 'route', openMs: 600_000 } },
  { match: '/api/' },
];

test.beforeEach(({ site }) => {
  serveApp(site);
  site.worker({ routes: ROUTES, budgets: { search: { limit: 1, windowMs: 600_000, maxWaitMs: 900_000 } } });
  site.app.get('/api/broken', (_request, response) => response.sendStatus(500));
  site.app.get(/^\/api\/(towns|news|search)/, (_request, response) => response.send('x'.repeat(2000)));
});

test('the timeline says why each request was served, merged, held, refused or queued', async ({
  site,
  open,
}) => {
  const slow = [];
  site.app.get('/api/slow', (_request, response) => slow.push(response));
  scriptApi(site, 503);
  const [page, other] = [await open(), await open()];
  await page.bringToFront();
  await mount(page);

  for (const path of ['towns/oslo', 'news', 'search?q=1', 'broken', 'broken'])
    await fetchFrom(other, `/api/${path}`);
  await expect.poll(() => page.evaluate(() => hf.cache.entries())).toHaveLength(2);
  await fetchFrom(other, '/api/towns/oslo');
  await queue(other, '/api/notes/1', 'one');
  await queue(other, '/api/notes/2', 'two');
  await other.evaluate(
    "void ['slow', 'slow', 'search?q=2'].map((path) => fetch('/api/' + path).catch(() => {}))",
  );
  await expect(rowsOf(page, '/api/slow')).toContainText([/^merged.*identical read/, /^pending/]);
  await expect.poll(() => slow).toHaveLength(1);
  slow[0].send('late');
  await expect(rowsOf(page, '/api/slow')).toContainText([/^merged.*200/, /^network.*200/]);
  site.cut();
  await fetchFrom(other, '/api/news');

  await expect(rowsOf(page, '/api/towns/oslo')).toContainText([
    /^cache.*fresh for 24 h/,
    /^network.*No copy is stored/,
  ]);
  await expect(rowsOf(page, '/api/news').first()).toContainText(
    /^cache.*because the server could not be reached/,
  );
  await expect(rowsOf(page, '/api/broken').first()).toContainText(
    /^refused.*breaker for \/api\/broken is open/,
  );
  await expect(rowsOf(page, '/api/notes/2')).toContainText(/^queued.*behind older writes/);
  await expect(rowsOf(page, '/api/notes/1').locator('summary')).toContainText(
    /^queued.*The server answered 503/,
  );
  await expect(rowsOf(page, 'q=2')).toContainText(/^held.*Waiting for room in the budget search/);

  await page.getByLabel('Filter requests').fill('cache OSLO');
  await expect(rowsOf(page)).toHaveCount(1);
  await page.getByLabel('Filter requests').fill('slow');
  await page.evaluate(() => hf.user.signIn({ id: 'next' }));
  await expect(page.getByText('0 of 0 requests')).toBeVisible();
});

test('cache, outbox, budgets and breakers are shown, can be acted on, and pass axe', async ({
  site,
  open,
}) => {
  const api = scriptApi(site, 503, 422, 422);
  const page = await open();
  await mount(page);
  let axeSource: string | undefined;
  async function expectAccessible() {
    for (const colorScheme of ['light', 'dark'] as const) {
      await page.emulateMedia({ colorScheme });
      const axe = new AxeBuilder({ page, axeSource }).setLegacyMode().options({ preload: false });
      const { violations, passes } = await (colorScheme === 'dark'
        ? axe.withRules('color-contrast')
        : axe
      ).analyze();
      expect(violations).toEqual([]);
      expect(passes.map(({ id }) => id)).toContain('color-contrast');
      // axe is in the page now, and loading it again takes longer than running it.
      axeSource = 'void 0';
    }
  }
  for (const path of ['towns/oslo', 'search', 'broken']) await fetchFrom(page, `/api/${path}`);
  await expect.poll(() => page.evaluate(() => hf.cache.entries())).toHaveLength(1);
  for (const _hit of [1, 2, 3]) await fetchFrom(page, '/api/towns/oslo');
  for (const body of ['kept', 'dropped']) await queue(page, `/api/notes/${body}`, body);
  await flush(page);
  await rowsOf(page, '/api/broken').locator('summary').click();
  await expectAccessible();

  await showTab(page, 'Cache');
  const [{ segment }] = await page.evaluate(() => hf.cache.entries());
  await expect(page.locator('dl')).toHaveText(/Hit ratio75%Hits3Misses1Entries1Size2\.\d kB/);
  await expect(page.locator(`[data-key=${segment}]`)).toContainText(/1 entry.*\/api\/towns\/oslo/);
  await expectAccessible();
  await page.getByRole('button', { name: 'Clear cache' }).click();
  await expect(page.getByText('Nothing is stored.')).toBeVisible();

  await showTab(page, 'Outbox');
  await expect(rowsOf(page)).toContainText([/^failed.*kept.*answered 422/, /^failed.*dropped/]);
  await page.getByRole('button', { name: 'Discard: POST /api/notes/kept' }).dblclick();
  await page.getByRole('button', { name: 'Discard: POST /api/notes/dropped' }).click();
  await expectAccessible();
  expect(await list(page)).toHaveLength(2);
  await page.getByRole('button', { name: 'Discard for good' }).click();
  await expect(rowsOf(page)).toHaveCount(1);
  api.otherwise = 201;
  await page.getByRole('button', { name: 'Retry' }).click();
  await expect(page.getByText('No write is waiting.')).toBeVisible();
  expect(bodiesAt(site)).toEqual(['kept', 'kept', 'dropped', 'kept']);

  await showTab(page, 'Limits');
  await expect(rowsOf(page, 'search')).toContainText(/^spent.*0 of 1 left · per 10 min · configured/);
  await expect(rowsOf(page, '/api/broken')).toContainText(/^open.*1 failure in a row/);
  await expectAccessible();
  await page.getByRole('button', { name: 'Reset breakers' }).click();
  await expect(rowsOf(page, /^open/)).toHaveCount(0);
  expect(await page.evaluate('violations')).toEqual([]);
});

test('the floating panel works by keyboard and fits a phone; closed or unmounted, it asks nothing', async ({
  open,
}) => {
  const page = await open();
  await page.setViewportSize({ width: 320, height: 640 });
  expect(await rejection(page, '(async () => mountInspector(ready))()')).toMatchObject({ code: 'argument' });
  const panel = await mount(page, '');
  await fetchFrom(page, `/api/${'long'.repeat(60)}`);
  const press = async (...keys) => {
    for (const key of keys) await page.keyboard.press(key);
  };

  await press('Tab', 'Enter', 'ArrowLeft');
  await expect(page.getByRole('tab', { name: 'Limits', selected: true })).toBeFocused();
  await press('Home', 'Tab', 'Tab', 'Tab', 'Tab', 'Tab', 'Tab', 'Enter');
  await stopWorker(page);
  await fetchFrom(page, '/api/newer');
  await expect(rowsOf(page)).toHaveCount(2);
  await expect(rowsOf(page, 'long').locator('details[open] > summary')).toBeFocused();
  for (const part of [panel, page.getByRole('tabpanel')])
    expect(await part.evaluate((element) => element.scrollWidth)).toBeLessThanOrEqual(320);
  await page.getByRole('main').evaluate((main) => {
    main.style.height = '2000px';
    scrollTo(0, 9999);
  });
  const main = await page.getByRole('main').boundingBox();
  expect(main.y + main.height).toBeLessThanOrEqual((await panel.boundingBox()).y);

  await page.clock.install();
  await showTab(page, 'Cache');
  await expect(page.getByText('Nothing is stored.')).toBeVisible();
  await page.evaluate('window.asked = 0, hf.cache.stats = async () => asked++');
  const askedAfterRequest = async () => {
    await page.evaluate("new Promise((heard) => { hf.on('request', heard); fetch('/api/more'); })");
    await page.clock.runFor(2000);
    return page.evaluate('asked');
  };
  await press('Escape');
  await expect(page.getByRole('button', { name: 'Open the Holdfast inspector' })).toBeFocused();
  expect(await askedAfterRequest()).toBe(0);
  await press('Enter');
  const asked = await page.evaluate('inspector.unmount(), asked');
  expect(asked).toBeGreaterThan(0);
  expect(await askedAfterRequest()).toBe(asked);
  await expect(page.locator('holdfast-inspector')).toHaveCount(0);
});
