import { expect, packagePage, rejection, stopWorker, test } from '../harness/index.js';
import { cacheNames, deploy, updateNow } from './deploys.js';

function release(site, version, earlier?, options = {}) {
  deploy(site, version, packagePage(), earlier);
  const precache = [
    { url: './', revision: version },
    { url: 'style.css', revision: '1' },
    { url: `main-${version}.js`, revision: null },
    `lazy-${version}.js`,
    'page-entry.js',
    ...(options.precache ?? []),
  ];
  site.worker(
    ({ createWorker, appShell }, shell) =>
      createWorker({ cache: { maxBytes: 10 }, use: [appShell(shell)] }).listen(),
    { ...options, precache },
  );
}

test('an app opens offline after its first visit, however small its cache', async ({ site, open }) => {
  release(site, 'v1');
  const first = await open();
  await first.evaluate(() => hf.cache.clear());
  await stopWorker(first);
  site.cut();

  const page = await open('/?utm=1');
  await expect(page.getByRole('heading', { name: 'v1' })).toHaveCSS('color', 'rgb(1, 2, 3)');
  expect(await page.evaluate('lazy()')).toBe('lazy v1');
});

test('a version with a missing file does not install, and the page is told which', async ({ site, page }) => {
  site.app.get('/html.js', (_request, response) => response.send('<!doctype html>'));
  for (const [file, reason] of [
    ['gone.js', '404'],
    ['html.js', 'HTML'],
  ]) {
    release(site, 'v1', undefined, { precache: [file] });
    await page.goto(site.url);

    expect(await rejection(page, 'ready')).toEqual({
      code: 'shell',
      message: expect.stringMatching(`${file} .*${reason}`),
    });
    expect(await cacheNames(page)).toEqual([]);
  }
});

test('a failed update leaves the current version whole', async ({ site, open }) => {
  release(site, 'v1');
  const page = await open();
  release(site, 'v2', 'v1', { precache: ['gone.js'] });
  expect(await updateNow(page)).toEqual([false, false]);

  site.cut();
  await expect((await open()).getByRole('heading')).toHaveText('v1');
});

test('an update downloads only the files that changed', async ({ site, open }) => {
  site.app.get(['/same.txt', '/new.txt'], (_request, response) =>
    response.set('Cache-Control', 'max-age=999').send('x'),
  );
  const files = (revision) => ({
    precache: [
      { url: 'same.txt', revision: '1' },
      { url: 'new.txt', revision },
    ],
  });
  release(site, 'v1', undefined, files('1'));
  const page = await open();
  release(site, 'v2', 'v1', files('2'));
  await updateNow(page);

  expect([site.arrivals('/same.txt').length, site.arrivals('/new.txt').length]).toEqual([1, 2]);
});

test('a tab of the old version keeps its scripts through a deploy, until it closes', async ({
  site,
  open,
}) => {
  release(site, 'v1');
  const old = await open();
  release(site, 'v2', 'v1');
  expect(await updateNow(old)).toEqual([true, true]);
  const fresh = await open();
  await stopWorker(fresh);

  expect([await old.evaluate('lazy()'), await fresh.evaluate('lazy()')]).toEqual(['lazy v1', 'lazy v2']);
  await old.close();
  await expect(async () => {
    await fresh.reload();
    await fresh.evaluate('ready.then(() => {})');
    expect(await cacheNames(fresh)).toHaveLength(1);
  }).toPass();
});

test('the fallback answers deep links, but not excluded ones', async ({ site, open, page }) => {
  site.app.get('/admin/', (_request, response) => response.send('<h1>Admin</h1>'));
  release(site, 'v1', undefined, { fallback: './', exclude: '/admin/' });
  await open();

  await page.goto(`${site.url}/admin/`);
  await expect(page.getByRole('heading')).toHaveText('Admin');
  site.cut();
  await page.goto(`${site.url}/towns/oslo`);
  await expect(page.getByRole('heading')).toHaveText('v1');
});

test('with preload, a navigation reaches the server once; offline it gets the offline page', async ({
  site,
  open,
  page,
}) => {
  site.app.get('/offline.html', (_request, response) => response.redirect('/offline'));
  site.serve('/offline', '<h1>Offline</h1>');
  site.app.get(['/news', '/admin/'], (_request, response) =>
    response.set('Cache-Control', 'no-store').send('<h1>Live</h1>'),
  );
  release(site, 'v1', undefined, {
    precache: ['offline.html'],
    offline: 'offline.html',
    exclude: '/admin/',
    preload: true,
  });
  await open();

  for (const path of ['/news', '/admin/']) {
    await page.goto(site.url + path);
    expect(site.arrivals(path).map(({ headers }) => headers['service-worker-navigation-preload'])).toEqual([
      'true',
    ]);
  }
  site.cut();
  await page.goto(`${site.url}/news`);
  await expect(page.getByRole('heading')).toHaveText('Offline');
  await expect(page.goto(`${site.url}/admin/`)).rejects.toThrow('net::');
});

test('a fallback that is not precached is refused', async ({ site, page }) => {
  release(site, 'v1', undefined, { fallback: 'app.html' });
  await page.goto(site.url);

  expect((await rejection(page, 'ready')).message).toBe(
    'appShell.fallback is "app.html", which is not precached. Add it to precache.',
  );
});
