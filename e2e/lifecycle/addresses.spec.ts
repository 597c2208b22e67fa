import { readFileSync } from 'node:fs';
import { expect, root, stopWorker, test } from '../harness/index.js';
import { endpoint, heading, shellPage, timesAsked, untilKept } from './shell-kit.js';

test('a kept page opens offline under the usual variations of its address, and no others', async ({
  site,
  page,
}) => {
  endpoint(site, '/docs/', 'html', shellPage('<h1></h1><script src="title.js"></script>'));
  site.serve('/docs/title.js', "document.querySelector('h1').textContent = 'Docs'");
  site.serve('/list', shellPage('<h1>List</h1>'));
  site.app.get(['/manual', '/logout'], (_request, response) => response.redirect('/docs/'));
  for (const path of ['/docs/?utm_source=mail#top', '/list?a=1&b=2', '/manual', '/logout']) {
    await page.goto(site.url + path);
    await untilKept(page, new URL(page.url()).pathname);
  }
  await stopWorker(page);
  site.cut();

  const none = 'This page is not available offline';
  for (const [path, title] of [
    ['/docs/?fbclid=1&utm_medium=ad#end', 'Docs'],
    ['/docs', 'Docs'],
    ['/docs/index.html', 'Docs'],
    ['/manual', 'Docs'],
    ['/list/?b=2&gclid=7&a=1', 'List'],
    ['/list?a=2&b=2', none],
    ['/logout', none],
  ]) {
    await page.goto(site.url + path);
    expect(await heading(page), path).toBe(title);
  }
});

test('a first visit is kept though it was redirected from another site, and the script has a new URL each time', async ({
  site,
  otherSite,
  page,
}) => {
  site.serve('/', undefined);
  site.app.get('/', (_request, response) => response.redirect('/en/'));
  const script = readFileSync(`${root}/dist/holdfast.js`);
  endpoint(site, '/static/offline.js', 'js', script, {
    'Cache-Control': 'no-store',
    'Service-Worker-Allowed': '/',
  });
  const html = shellPage('<h1>Home</h1>', { shell: 'true', scope: '/' }, '/static/offline.js?t=NOW');
  const tag = html.match(/<script src.*?<\/script>/)[0];
  const written = `<script>document.write('${tag.replace('</', '<\\/').replace('NOW', "' + Date.now() + '")}')</script>`;
  endpoint(site, '/en/', 'html', html.replace(tag, written));
  otherSite.serve('/', `<a href="${site.url}/">Go</a>`);
  await page.goto(otherSite.url.replace('127.0.0.1', 'insecure.test'));
  await page.getByRole('link').click();
  await page.waitForURL('**/en/');
  await untilKept(page, '/en/');

  site.cut();
  await page.goto(`${site.url}/en/`);
  expect(await heading(page)).toBe('Home');
  await page.evaluate('ready.then(() => {})');
});

test('a first visit that the front door redirected opens there offline', async ({ site, page }) => {
  site.serve('/', undefined);
  site.app.get('/', (_request, response) => response.redirect('/en/'));
  endpoint(site, '/en/', 'html', shellPage('<h1>Home</h1>'), { Vary: 'Accept' });
  await page.goto(site.url);
  await untilKept(page, '/en/');
  expect(timesAsked(site, '/en/')).toBe(1);
  site.cut();
  await page.goto(site.url);
  expect([page.url(), await heading(page)]).toEqual([`${site.url}/en/`, 'Home']);
});

/** Goes to a page as a client-side router does, after fetching `from` if that is given. */
const route = (page, to: string, from?: string, headers = {}) =>
  page.evaluate(
    async ([to, from, headers]) => {
      if (from) await (await fetch(from, { headers })).text();
      history.pushState(null, '', to);
    },
    [to, from, headers] as const,
  );

const AS_TURBO = { Accept: 'text/html, application/xhtml+xml' };

test('a page that a client-side router went to opens offline, whole', async ({ site, open }) => {
  site.serve('/', shellPage('<h1>Home</h1>'));
  site.serve('/own.js', "document.querySelector('h1').append('!')");
  site.app.get('/p/:name', ({ params, query, headers }, response) => {
    response.set('Cache-Control', params.name === 'secret' ? 'no-store' : 'no-cache');
    if (query._rsc) response.type('text/x-component').send('0:[]');
    else if (headers['hx-request'] || headers['turbo-frame']) response.send('<h1>Fragment</h1>');
    else response.send(shellPage(`<h1>${params.name}</h1><script src="/own.js"></script>`));
  });
  const page = await open();
  await untilKept(page);

  // Each with the requests that the server sees for the page's own URL, the router's included.
  const moves = [
    ['turbo', 1, '/p/turbo', AS_TURBO],
    ['astro', 1, '/p/astro'],
    ['next', 1, '/p/next?_rsc=1', { RSC: '1' }],
    ['spa', 1],
    ['htmx', 2, '/p/htmx', { 'HX-Request': 'true' }],
    ['frame', 2, '/p/frame', { ...AS_TURBO, 'Turbo-Frame': 'main' }],
  ] as const;
  for (const [name, , from, headers] of moves) {
    await route(page, `/p/${name}`, from, headers);
    await untilKept(page, `/p/${name}`);
  }
  await route(page, '/p/secret', '/p/secret', AS_TURBO);
  await expect.poll(() => page.evaluate('heard.at(-1)')).toContain('no-store');
  expect(timesAsked(site, '/p/secret')).toBe(1);

  site.cut();
  for (const [name, requests] of moves) {
    await page.goto(`${site.url}/p/${name}`);
    expect([await heading(page), timesAsked(site, `/p/${name}`)]).toEqual([`${name}!`, requests]);
  }
});

test("with data-ignore-no-store, a router's no-store page is kept from the answer that it got", async ({
  site,
  open,
}) => {
  const attributes = { 'ignore-no-store': '', user: 'ana' };
  site.serve('/', shellPage('', attributes));
  endpoint(site, '/inbox', 'html', shellPage('<h1>Inbox</h1>', attributes), { 'Cache-Control': 'no-store' });
  const page = await open();
  await untilKept(page);
  await stopWorker(page);
  await route(page, '/inbox', '/inbox', AS_TURBO);
  await untilKept(page, '/inbox');
  site.cut();
  await page.reload();
  expect([await heading(page), timesAsked(site, '/inbox')]).toEqual(['Inbox', 1]);
});
