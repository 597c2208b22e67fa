import { dropInPage, expect, test } from '../harness/index.js';
import { expectHeading, form, load, SAVED, save, submit } from './form-kit.js';
import { bodiesAt, list, scriptApi, serveOutbox, withoutSync } from './kit.js';

const routes = [{ match: '/api/', outbox: true }];

test('under a strict CSP a queued form ends on a page where Reload and Back repeat nothing', async ({
  site,
  page,
  context,
}) => {
  const tag = '<script src="/holdfast.js" data-shell data-outbox="/api/"></script>';
  site.app.use((_, response, next) => {
    response.set('Content-Security-Policy', "default-src 'self'");
    next();
  });
  site.app.get('/new', (_, response) => response.send(`<!doctype html>${tag}${form('/api/notes')}`));
  scriptApi(site);
  const violations = [];
  context.on(
    'console',
    (message) => /Content.Security/i.test(message.text()) && violations.push(message.text()),
  );
  for (const _visit of [1, 2]) {
    await page.goto(`${site.url}/new`);
    await page.evaluate('Holdfast.ready.then(() => {})');
  }
  await expect.poll(() => page.evaluate('caches.match(location.href).then(Boolean)')).toBe(true);

  site.cut();
  await save(page);
  await expectHeading(page, SAVED);
  await page.reload();
  await page.goBack();
  await expect(page.locator('form')).toBeVisible();
  await page.goForward();
  await expectHeading(page, SAVED);
  await expect(page.locator('main')).not.toHaveCSS('max-width', 'none');
  await page.getByRole('link', { name: 'Go back' }).click();
  await page.waitForURL(`${site.url}/new`);
  const count = () =>
    page.evaluate('Holdfast.ready.then((hf) => hf.outbox.list()).then(({ length }) => length)');
  expect(await count()).toBe(1);
  site.restore();
  await expect.poll(count).toBe(0);
  expect([bodiesAt(site), violations]).toEqual([['text=milk'], []]);
});

/** Sends a form whose answer the server holds back. `watcher` is a second tab. */
async function submitToSlowServer(site, open) {
  serveOutbox(site, { waitMs: 100 });
  const api = scriptApi(site, 'hang');
  const [page, watcher] = [await open(), await open()];
  await submit(page, form('/api/notes'));
  return { api, page, watcher };
}

test('a form that a slow server keeps waiting ends there too, and Reload repeats nothing', async ({
  site,
  open,
}) => {
  const { api, page, watcher } = await submitToSlowServer(site, open);
  await page.reload();
  await expectHeading(page, SAVED);
  expect(await list(watcher)).toHaveLength(1);
  await expect.poll(() => api.hung).toHaveLength(1);
  api.hung[0].sendStatus(204);
  await expectHeading(page, 'Sent');
  expect(bodiesAt(site)).toEqual(['text=milk']);
});

function behindRouter({ createWorker }, options) {
  delete ServiceWorkerRegistration.prototype.sync;
  const worker = createWorker(options);
  self.addEventListener('fetch', (event) => {
    if (event.request.url.includes('/api/'))
      event.respondWith(worker.handle({ request: event.request, event }));
  });
  worker.listen({ fetch: false });
}

for (const [name, worker] of Object.entries({ alone: withoutSync, 'behind another router': behindRouter })) {
  test(`with the worker ${name}, the page turns to Sent with no other tab and no Background Sync, and soon though pages name users`, async ({
    site,
    open,
  }) => {
    site.worker(worker, { routes });
    site.serve('/', dropInPage({ worker: '/sw.js', user: 'ann' }));
    scriptApi(site);
    const page = await open();
    site.cut();
    await submit(page, form('/api/notes'));
    await expectHeading(page, SAVED);
    await page.reload();
    site.restore();
    await expectHeading(page, 'Sent', 7000);
    expect(bodiesAt(site)).toEqual(['text=milk']);
  });
}

test('the way back never leaves the origin, and the address cannot put markup in the page', async ({
  site,
  otherSite,
  open,
}) => {
  serveOutbox(site);
  const page = await open();
  const wayBack = async (back) => {
    await page.goto(`${site.url}/holdfast-saved?${new URLSearchParams({ write: '<b>', back })}`);
    await expectHeading(page, 'Nothing is waiting here');
    expect(await page.locator('b').count()).toBe(0);
    return page.locator('a').evaluate((link: HTMLAnchorElement) => link.href);
  };
  const { host } = new URL(otherSite.url);
  for (const back of [otherSite.url, `//${host}`, `/\\${host}`, `${site.url}@${host}/`, 'javascript:void 0'])
    expect(await wayBack(back)).toBe(`${site.url}/`);
  expect(await wayBack(`${site.url}/a?"><b>`)).toBe(`${site.url}/a?%22%3E%3Cb%3E`);
});

test('a form is queued from a page whose referrer is only its origin', async ({ site, page }) => {
  site.serve(
    '/new',
    `${dropInPage({ outbox: '/api/' })}<meta name="referrer" content="origin">${form('/api/a')}`,
  );
  await load(page, `${site.url}/new`);
  site.cut();
  await save(page);
  await expectHeading(page, SAVED);
  await expect(page.getByRole('link')).toHaveAttribute('href', `${site.url}/`);
});

test('a receipt that is told "waiting" after the last delivery, as by slow storage, asks again', async ({
  site,
  open,
}) => {
  const { api, page, watcher } = await submitToSlowServer(site, open);
  await expectHeading(page, SAVED);
  await page.evaluate(() => {
    const ask = fetch;
    window.fetch = async (...request) => {
      const answer = await ask(...request);
      if (answer.headers.get('Holdfast-Page') === 'waiting') return answer;
      window.fetch = ask;
      return new Response(null, { headers: { 'Holdfast-Page': 'waiting' } });
    };
  });
  await expect.poll(() => api.hung).toHaveLength(1);
  api.hung[0].sendStatus(204);
  await expect.poll(() => list(watcher)).toEqual([]);
  await expectHeading(page, 'Sent');
});
