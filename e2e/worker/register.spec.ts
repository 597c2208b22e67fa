import { dropInPage, expect, fetchFrom, packagePage, rejection, test } from '../harness/index.js';
import { dropIn } from '../harness/sizes.js';

test.beforeEach(({ site }) => {
  site.app.get('/api/ping', (_request, response) => response.send('pong'));
});

/** Loads a page whose `ready` must reject, and shows that the app's own fetches still work. */
async function refusal(page, url) {
  await page.goto(url);
  const error = await rejection(page, 'ready');
  expect((await fetchFrom(page, '/api/ping')).text).toBe('pong');
  return error;
}

test('a wrong option in the worker reaches the page with its path and remedy', async ({ site, page }) => {
  site.worker({
    routes: [{ match: '/api/', budget: 'apo' }],
    budgets: { api: { limit: 1, windowMs: 1000 } },
  });

  expect(await refusal(page, site.url)).toEqual({
    code: 'config',
    message: expect.stringMatching(/^options\.routes\[0\]\.budget .*"apo".*budgets/),
  });
});

test('a wrong attribute is refused before anything is registered', async ({ site, page }) => {
  const cases = [
    [{ config: '{routes: []}' }, /^data-config is not JSON: .* Put keys and strings in double quotes\.$/],
    [
      { config: { cache: { maxBytes: -1 } } },
      /^data-config\.cache\.maxBytes is -1\. Give a number above 0\.$/,
    ],
    [{ config: { route: [] } }, /^data-config\.route is not an option\. Use one of: routes, /],
    [{ cache: ' ' }, /^data-cache is empty\./],
    [{ caches: '/api/' }, /^data-caches is not an option\. Use data-cache\.$/],
    [{ worker: '/sw.js', outbox: '/api/' }, /^data-outbox has no effect beside data-worker\./],
  ];
  for (const [attributes, message] of cases) {
    site.serve('/', dropInPage(attributes));
    expect(await refusal(page, site.url)).toEqual({
      code: 'config',
      message: expect.stringMatching(message),
    });
  }
  expect(await page.evaluate(() => navigator.serviceWorker.getRegistrations())).toEqual([]);
});

test('a page is told at load of a form that posts to an outbox route outside the scope', async ({
  site,
  page,
}) => {
  const form = (action) => `<form method="POST" action="${action}"><input name="action"></form>`;
  site.serve('/shop/holdfast.js', dropIn());
  site.serve(
    '/shop/',
    dropInPage({ outbox: '/api/ /shop/' }, '/shop/holdfast.js') +
      ['/search', '/shop/cart', '/api/notes'].map(form).join(''),
  );
  const told = page.waitForEvent('console', (message) => message.type() === 'error');
  await page.goto(`${site.url}/shop/`);

  expect((await told).text()).toContain(
    `posts to ${site.url}/api/notes cannot be queued: it is outside the scope`,
  );
});

test('an insecure origin is named as the cause', async ({ site, page }) => {
  site.serve('/', dropInPage({ cache: '/api/' }));

  expect(await refusal(page, site.url.replace('127.0.0.1', 'insecure.test'))).toEqual({
    code: 'insecure',
    message: expect.stringContaining('https'),
  });
});

test('a browser without service workers is named as the cause', async ({ site, page }) => {
  await page.addInitScript(() => delete Navigator.prototype.serviceWorker);

  expect((await refusal(page, site.url)).code).toBe('unsupported');
});

test('a worker that is missing, is not JavaScript or throws is named as the cause', async ({
  site,
  page,
}) => {
  site.app.get('/fallback.js', (_request, response) => response.type('html').send('<p>Not here'));
  site.serve('/throws.js', 'throw new Error("oops")');
  site.serve('/no-install.js', 'oninstall = (event) => event.waitUntil(Promise.reject())');
  const cases = {
    '/gone.js': /404/,
    '/fallback.js': /MIME/,
    '/throws.js': /evaluation/,
    '/no-install.js': /install/,
  };

  for (const [worker, cause] of Object.entries(cases)) {
    site.serve('/', packagePage({ worker }));
    const { code, message } = await refusal(page, site.url);
    expect(code).toBe('worker-failed');
    expect(message).toContain(worker);
    expect(message).toMatch(cause);
  }
});

test('a script from another origin is refused, with the remedy', async ({ site, otherSite, page }) => {
  site.serve('/', dropInPage({ cache: '/api/' }, `${otherSite.url}/holdfast.js`));

  expect(await refusal(page, site.url)).toEqual({
    code: 'worker-url',
    message: expect.stringContaining(`Serve a copy of the file from ${site.url}`),
  });
});

test('register does not hang on a server that never answers, or a worker that never does', async ({
  site,
  page,
}) => {
  site.app.get('/stalls.js', () => {});
  site.serve('/mute/sw.js', '');
  site.serve('/', packagePage({ worker: '/stalls.js', timeoutMs: 500 }));
  site.serve('/mute/', packagePage({ worker: 'sw.js', timeoutMs: 500 }));

  expect((await refusal(page, `${site.url}/mute/`)).code).toBe('deadline');
  expect((await refusal(page, site.url)).code).toBe('deadline');
});

test('a page outside the scope is told so', async ({ site, page }) => {
  site.serve('/', packagePage({ worker: '/js/sw.js' }));

  expect(await refusal(page, site.url)).toEqual({
    code: 'scope',
    message: expect.stringContaining(`${site.url}/js/`),
  });
});

test("another script's worker keeps its scope unless the tag says to replace it", async ({
  site,
  page,
  open,
}) => {
  site.serve('/theirs.js', 'onactivate = () => clients.claim()');
  site.serve('/old', '<script>navigator.serviceWorker.register("/theirs.js")</script>');
  site.serve('/', dropInPage({ cache: '/api/' }));
  site.serve('/replace', dropInPage({ cache: '/api/', replace: '' }));
  await page.goto(`${site.url}/old`);
  await page.waitForFunction(() => navigator.serviceWorker.controller);

  expect(await refusal(page, site.url)).toEqual({
    code: 'scope-taken',
    message: expect.stringContaining('theirs.js'),
  });
  const replaced = await open('/replace');
  expect(await replaced.evaluate(() => navigator.serviceWorker.controller.scriptURL)).toContain(
    '/holdfast.js',
  );
});

test("data-worker registers the site's own worker, which imports the drop-in", async ({ site, open }) => {
  site.serve('/', dropInPage({ worker: '/sw.js' }));
  site.serve(
    '/sw.js',
    `importScripts('/holdfast.js');
     Holdfast.createWorker({ routes: [{ match: '/api/', use: [async () => new Response('mine')] }] }).listen();`,
  );

  expect((await fetchFrom(await open(), '/api/ping')).text).toBe('mine');
});

test('a page is controlled again after a forced reload', async ({ site, open, context }) => {
  site.worker({ routes: [] });
  const page = await open();
  await page.addInitScript(() => {
    window.loadedControlled = navigator.serviceWorker.controller !== null;
  });
  const session = await context.newCDPSession(page);
  await Promise.all([page.waitForEvent('load'), session.send('Page.reload', { ignoreCache: true })]);

  expect(
    await page.evaluate(() =>
      ready.then(() => [window.loadedControlled, !!navigator.serviceWorker.controller]),
    ),
  ).toEqual([false, true]);
});
