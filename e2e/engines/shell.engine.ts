import { readFileSync } from 'node:fs';
import { expect, packagePage, root } from '../harness/index.js';
import { endpoint, FONT, heading, SVG, shellPage, timesAsked, untilKept } from '../lifecycle/shell-kit.js';
import { test } from './fixtures.js';

const NO_STORE = { 'Cache-Control': 'no-store' };
const CORS = { 'Access-Control-Allow-Origin': '*' };

test('a captcha is fetched once for each visit, and its page is still kept', async ({ site, open }) => {
  site.serve('/', shellPage('<img src="/captcha.svg">'));
  endpoint(site, '/captcha.svg', 'svg', SVG, NO_STORE);
  for (const visits of [1, 2]) {
    await untilKept(await open());
    expect(timesAsked(site, '/captcha.svg')).toBe(visits);
  }
});

test("a no-store address that redirects to an image, here or elsewhere, and another origin's no-store script are fetched once", async ({
  site,
  otherSite: cdn,
  open,
}) => {
  site.serve(
    '/',
    shellPage(`<img src="/captcha"><img src="/pixel"><script src="${cdn.url}/count.js"></script>`),
  );
  site.app.get('/captcha', (_request, response) => response.set(NO_STORE).redirect('/drawn.svg'));
  site.app.get('/pixel', (_request, response) => response.set(NO_STORE).redirect(`${cdn.url}/drawn.svg`));
  for (const each of [site, cdn]) endpoint(each, '/drawn.svg', 'svg', SVG);
  endpoint(cdn, '/count.js', 'js', '', { ...NO_STORE, ...CORS });
  await untilKept(await open());
  // On a first visit, nothing tells the worker that the script is `no-store`.
  const atFirst = timesAsked(cdn, '/count.js');
  await untilKept(await open());
  expect([timesAsked(site, '/captcha'), timesAsked(site, '/pixel'), timesAsked(cdn, '/count.js')]).toEqual([
    2,
    2,
    atFirst + 1,
  ]);
});

for (const attributes of [{}, { 'ignore-no-store': '', user: 'ana' }]) {
  test(`a page with a one-time token is fetched once as it installs the worker (${Object.keys(attributes)})`, async ({
    site,
    open,
  }) => {
    const form = '<form method="post"><input type="hidden" name="token" value="1"></form>';
    endpoint(site, '/pay', 'html', shellPage(form, attributes), NO_STORE);
    const tab = await open('/pay');
    await expect.poll(() => tab.evaluate('heard')).toEqual([expect.stringContaining('no-store')]);
    expect(timesAsked(site, '/pay')).toBe(1);
  });
}

test("files that the site's policy allows a page to load, and not to fetch, load on every visit", async ({
  site,
  otherSite: cdn,
  open,
}) => {
  const policy = {
    'Content-Security-Policy': `default-src 'self' 'unsafe-inline' data: ${cdn.url}; connect-src 'self'`,
  };
  for (const path of ['/', '/holdfast.js']) site.serve(path, undefined);
  const files = `<script src="${cdn.url}/a.js"></script><img src="${cdn.url}/a.svg"><img src="/avatar">`;
  endpoint(site, '/', 'html', shellPage(files), policy);
  endpoint(site, '/holdfast.js', 'js', readFileSync(`${root}/dist/holdfast.js`), policy);
  site.app.get('/avatar', (_request, response) => response.redirect(`${cdn.url}/avatar.svg`));
  endpoint(cdn, '/a.js', 'js', 'window.ran = true');
  endpoint(cdn, '/:name.svg', 'svg', SVG, NO_STORE);

  for (const _visit of [1, 2, 3]) {
    const tab = await open();
    await untilKept(tab);
    expect(
      await tab.evaluate('[window.ran, ...[...document.images].map((image) => image.naturalWidth)]'),
    ).toEqual([true, 7, 7]);
  }
});

test('what one visit loaded, in whatever way, is there offline', async ({
  site,
  otherSite: cdn,
  engineName,
  open,
}) => {
  const face = (range, file) =>
    `@font-face { font-family: 'Far'; font-weight: 400; src: url(${file}) format('woff2'); unicode-range: ${range} }`;
  endpoint(
    cdn,
    '/css2',
    'css',
    `@import url(/more?x); ${face('U+0400-045F', '/font?cyrillic')} ${face('U+0000-00FF', '/font?latin')}`,
    CORS,
  );
  endpoint(cdn, '/more', 'css', 'h1 { margin: 3px }', CORS);
  endpoint(cdn, '/font', 'woff2', FONT, CORS);
  endpoint(site, '/theme', 'css', '@import "/colours";');
  endpoint(
    site,
    '/colours',
    'css',
    'h1 { color: rgb(1, 2, 3); font-family: Far } @font-face { font-family: Near; src: url(/near.woff2) }',
  );
  endpoint(site, '/near.woff2', 'woff2', FONT);
  endpoint(site, '/wide.svg', 'svg', SVG);
  site.serve('/main.js', "export { default } from './part.js'");
  site.serve('/part.js', "export default 'module'");
  site.serve('/job.js', "importScripts('sums.js'); postMessage(sum)");
  site.serve('/sums.js', "var sum = 'worker'");
  site.serve('/words.json', '"data"');
  site.serve(
    '/',
    shellPage(`<link rel="stylesheet" href="${cdn.url}/css2?family=Far"><link rel="stylesheet" href="/theme">
    <link rel="modulepreload" href="/main.js"><h1>x</h1><p style="font-family: Near">x</p><img srcset="/wide.svg 1x">
    <script>
      performance.setResourceTimingBufferSize(1);
      window.parts = Promise.all([
        import('/main.js').then((module) => module.default),
        new Promise((done) => Object.assign(new Worker('/job.js'), { onmessage: ({ data }) => done(data), onerror: () => done('none') })),
        fetch('/words.json').then((response) => response.json()),
      ]);
    </script>`),
  );
  const look = (tab) =>
    tab.evaluate(async () => {
      const { color, marginTop } = getComputedStyle(document.querySelector('h1'));
      const fonts = ['Far', 'Near'].map((name) =>
        document.fonts.load(`9px ${name}`, 'x').then(
          ({ length }) => length,
          () => 0,
        ),
      );
      return [
        ...(await window.parts.catch(() => [])),
        color,
        marginTop,
        ...(await Promise.all(fonts)),
        document.images[0].naturalWidth,
      ];
    });
  const whole = ['module', 'worker', 'data', 'rgb(1, 2, 3)', '3px', 1, 1, 7];
  const needed = ['/part.js', '/sums.js', '/words.json', '/wide.svg', `${cdn.url}/font?latin`];

  // WebKitGTK cannot be asked what its cache holds, so there the worker keeps only what it has seen itself.
  if (engineName === 'webkitgtk') await untilKept(await open());
  const first = await open();
  expect(await look(first)).toEqual(whole);
  const missing = () =>
    first.evaluate(
      async (urls) =>
        (await Promise.all(urls.map(async (url) => ((await caches.match(url)) ? [] : url)))).flat(),
      needed,
    );
  await expect.poll(missing).toEqual([]);
  await untilKept(first);
  expect(timesAsked(cdn, '/font?cyrillic')).toBe(0);

  site.cut();
  cdn.cut();
  expect(await look(await open())).toEqual(whole);
});

test('a page that only data-cache holds, and one that a router went to, open offline', async ({
  site,
  newTab,
  open,
}) => {
  site.serve('/', shellPage('', { cache: '/reports/' }));
  endpoint(site, '/reports/may', 'html', '<h1>May</h1>');
  endpoint(site, '/about', 'html', shellPage('<h1>About</h1>', { cache: '/reports/' }));
  const first = await open();
  await untilKept(first);
  await first.evaluate(async () => {
    for (const url of ['/reports/may', '/about'])
      await (await fetch(url, { headers: { Accept: 'text/html' } })).text();
    history.pushState(null, '', '/about');
  });
  await untilKept(first, '/about');
  await expect.poll(() => first.evaluate(async () => (await hf.cache.entries()).length)).toBe(1);
  expect(timesAsked(site, '/about')).toBe(1);

  site.cut();
  const tab = await newTab();
  for (const [path, title] of [
    ['/reports/may', 'May'],
    ['/about', 'About'],
  ]) {
    await tab.goto(site.url + path);
    expect(await heading(tab)).toBe(title);
  }
});

test('behind a login proxy whose session has ended, a reload of a precached app reaches the login', async ({
  site,
  otherSite: login,
  open,
}) => {
  let signedIn = true;
  site.serve('/', undefined);
  login.serve('/', '<h1>Log in</h1>');
  site.app.get('/', (_request, response) =>
    signedIn ? response.send(`${packagePage()}<h1>App</h1>`) : response.redirect(login.url),
  );
  site.worker(({ createWorker, appShell }) =>
    createWorker({ use: [appShell({ precache: ['./', 'page-entry.js'], fallback: './' })] }).listen(),
  );
  // This tab stays open, since WebKit's private profile empties Cache Storage when the worker ends.
  // It has an address of its own, since there a visit to an open page's address counts as a reload.
  await open('/?first');
  signedIn = false;
  const tab = await open();
  expect(await heading(tab)).toBe('App');
  await tab.evaluate('void setTimeout(() => location.reload())');
  await expect.poll(() => heading(tab)).toBe('Log in');
});
