import { readFileSync } from 'node:fs';
import { dropInPage, expect, root, stopWorker, test } from '../harness/index.js';
import { cacheNames, deploy } from './deploys.js';
import { endpoint, SVG, timesAsked } from './shell-kit.js';

const listening = `<script>window.kept = 0; window.errors = []; ready.then((hf) => {
  hf.on('shell-kept', () => kept++); hf.on('error', ({ problem }) => errors.push(problem)); })</script>`;
const head = (attributes = {}) => dropInPage({ shell: '', ...attributes }) + listening;
const untilKept = (page, times = 1) => page.waitForFunction(`kept >= ${times}`);

test('with only the tag, a page opens offline after its first visit, with what it loaded later', async ({
  site,
  open,
}) => {
  deploy(site, 'v1', head());
  const first = await open();
  await untilKept(first);
  await first.evaluate('lazy()');
  await untilKept(first, 2);
  await stopWorker(first);
  site.cut();

  const page = await open();
  await expect(page.getByRole('heading', { name: 'v1' })).toHaveCSS('color', 'rgb(1, 2, 3)');
  expect(await page.evaluate('lazy()')).toBe('lazy v1');
});

test('online, a deploy shows at once and replaces the kept page and its scripts', async ({ site, open }) => {
  deploy(site, 'v1', head());
  const page = await open();
  await untilKept(page);
  deploy(site, 'v2', head(), 'v1');
  await page.reload();
  await expect(page.getByRole('heading')).toHaveText('v2');
  await untilKept(page);

  site.cut();
  await page.reload();
  await expect(page.getByRole('heading')).toHaveText('v2');
  expect(await page.evaluate(() => caches.match('/main-v1.js'))).toBeUndefined();
});

test('HTML whose script has gone is not kept, and HTML is never kept as a script', async ({ site, open }) => {
  deploy(site, 'v1', head());
  const page = await open();
  await untilKept(page);
  deploy(site, 'v2', head(), 'v1');
  site.serve('/main-v2.js', undefined);
  site.app.get('/main-v2.js', (_request, response) => response.send('<!doctype html>'));
  await page.reload();
  await expect.poll(() => page.evaluate('errors')).toEqual([expect.stringContaining('main-v2.js')]);

  site.cut();
  await page.reload();
  await expect(page.getByRole('heading')).toHaveText('v1');
});

test('a server that errs or stalls gives way to the kept page; an unvisited page gets the offline one', async ({
  site,
  open,
}) => {
  deploy(site, 'v1', head({ offline: '/offline.html' }));
  site.serve('/offline.html', '<h1>Offline</h1>');
  const page = await open();
  await untilKept(page);
  site.serve('/', undefined);
  site.app.get('/', (_request, response) => site.arrivals().length === 1 && response.sendStatus(502));

  for (const arrivals of [1, 2]) {
    await page.reload();
    await expect(page.getByRole('heading')).toHaveText('v1');
    expect(timesAsked(site, '/')).toBe(arrivals);
  }
  site.cut();
  await page.goto(`${site.url}/elsewhere`);
  await expect(page.getByRole('heading')).toHaveText('Offline');
});

test('a no-store page is not kept, and kept pages go at sign-out', async ({ site, open }) => {
  deploy(site, 'v1', head({ user: 'ana' }));
  site.app.get('/bank', (_request, response) =>
    response.set('Cache-Control', 'no-store').send(head({ user: 'ana' })),
  );
  const page = await open();
  await untilKept(page);
  await page.goto(`${site.url}/bank`);
  await expect.poll(() => page.evaluate('errors')).toEqual([expect.stringContaining('no-store')]);
  expect(
    await page.evaluate(async () => [!!(await caches.match('/')), !!(await caches.match('/bank'))]),
  ).toEqual([true, false]);

  await page.evaluate(() => hf.user.signOut());
  expect(await cacheNames(page)).toEqual([]);
});

test('navigation preload is on with data-shell, and off again without it', async ({ site, open }) => {
  const preloading = (page) =>
    page.evaluate(
      async () => (await (await navigator.serviceWorker.ready).navigationPreload.getState()).enabled,
    );
  deploy(site, 'v1', head());
  const page = await open();
  expect(await preloading(page)).toBe(true);

  deploy(site, 'v1', dropInPage({}));
  await page.reload();
  await page.waitForFunction(() => window.hf?.update.waiting);
  await page.evaluate(() => hf.update.apply());
  expect(await preloading(page)).toBe(false);
});

test('a page that was kept for nobody goes when a user signs in', async ({ site, open }) => {
  deploy(site, 'v1', head({ user: '' }));
  site.serve('/home', head({ user: 'ana' }));
  await untilKept(await open());
  const page = await open('/home');
  await untilKept(page);
  expect(
    await page.evaluate(async () => [!!(await caches.match('/')), !!(await caches.match('/home'))]),
  ).toEqual([false, true]);
});

test("a first visit is kept where the browser's cache is off, or varies by Origin", async ({
  site,
  otherSite,
  context,
}) => {
  for (const server of [site, otherSite]) {
    const headers = server === site ? {} : { Vary: 'Origin' };
    server.serve('/holdfast.js', undefined);
    endpoint(server, '/holdfast.js', 'js', readFileSync(`${root}/dist/holdfast.js`), headers);
    endpoint(server, '/main.js', 'js', "document.querySelector('h1').append('Started')", headers);
    endpoint(server, '/captcha.svg', 'svg', SVG, { 'Cache-Control': 'no-store' });
    server.serve(
      '/',
      `${head()}<h1></h1><script type="module" src="/main.js"></script><img src="/captcha.svg">`,
    );
    const page = await context.newPage();
    const devtools = await context.newCDPSession(page);
    await devtools.send('Network.enable');
    await devtools.send('Network.setCacheDisabled', { cacheDisabled: server === site });
    await page.goto(server.url);
    await expect.poll(() => page.evaluate('[kept, errors]')).toEqual([1, []]);
    expect(timesAsked(server, '/captcha.svg')).toBe(1);
    server.cut();
    await (await context.newPage()).goto(server.url);
    await expect(context.pages().at(-1).getByRole('heading')).toHaveText('Started');
  }
});

test('frames are kept with their files, and only a static one is asked for again', async ({ site, open }) => {
  site.serve(
    '/',
    `${head()}<iframe name="a" src="/clock.html"></iframe><iframe name="b" src="/news"></iframe>`,
  );
  site.serve('/clock.js', "document.querySelector('h1').append('Noon')");
  endpoint(site, '/clock.html', 'html', '<h1></h1><script src="/clock.js"></script>');
  endpoint(site, '/news', 'html', '<h1>News</h1>');
  const page = await open();
  const isStored = (url) => page.evaluate(async (url) => !!(await caches.match(url)), url);
  await expect.poll(() => isStored('/clock.html')).toBe(true);
  await page.reload();
  await expect.poll(() => isStored('/news')).toBe(true);
  expect([timesAsked(site, '/clock.html'), timesAsked(site, '/news')]).toEqual([3, 2]);
  expect(await page.evaluate('errors')).toEqual([]);

  site.cut();
  await page.reload();
  await expect(page.frame('a').getByRole('heading')).toHaveText('Noon');
  await expect(page.frame('b').getByRole('heading')).toHaveText('News');
});

test('after a move to an address that cannot be kept, lazy scripts still are, and no action is asked for', async ({
  site,
  open,
}) => {
  deploy(site, 'v1', head());
  const page = await open();
  await untilKept(page);
  await page.evaluate("history.pushState(null, '', '/logout')");
  await expect.poll(() => page.evaluate('errors')).toEqual([expect.stringContaining('/logout')]);
  await page.evaluate('lazy()');
  await untilKept(page, 2);
  expect(timesAsked(site, '/logout')).toBe(0);
  site.cut();
  expect(await (await open()).evaluate('lazy()')).toBe('lazy v1');
});
