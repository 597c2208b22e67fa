import { expect, test, waitForDrain } from '../harness/index.js';
import { bodiesAt, flush, keysAt, list, scriptApi, serveOutbox, writesAt } from './kit.js';

function submitForm(page, action: string) {
  return page.evaluate((action) => {
    document.body.innerHTML = `<form method="post" action="${action}"><input name="text" value="milk"></form>`;
    document.forms[0].submit();
  }, action);
}

test('online, each kind of fetch looks to the page and the server as it does without the layer', async ({
  site,
  otherSite,
  open,
}) => {
  site.worker({ routes: [{ match: ['/api/', `${otherSite.url}/api/`], outbox: true }] });
  for (const { app } of [site, otherSite]) {
    app.post('/:area/see-other', (_, response) => response.redirect(303, '/done'));
    app.post('/:area/moved', (_, response) => response.redirect(307, '/done'));
    app.use((_, response) => response.status(200).cookie('seen', '1').send('<p>done'));
  }
  const page = await open();
  await page.evaluate(() => fetch('/login').then(() => {}));
  const cases = [
    [site, 'see-other', {}],
    [site, 'see-other', { redirect: 'manual' }],
    [site, 'moved', {}],
    [site, 'plain', { keepalive: true }],
    [site, 'plain', { mode: 'no-cors' }],
    [site, 'plain', { credentials: 'omit', referrerPolicy: 'no-referrer', cache: 'no-store' }],
    [otherSite, 'plain', { mode: 'no-cors', credentials: 'include' }],
  ] as const;

  for (const [server, path, init] of cases) {
    const observe = async (area) => {
      const before = server.arrivals().length;
      const seen = await page.evaluate(
        async ([url, init]) => {
          const response = await fetch(url, { method: 'POST', body: 'x', ...init });
          const { type, status, redirected } = response;
          return { type, status, redirected, url: response.url, text: await response.text() };
        },
        [`${server.url}/${area}/${path}`, init] as const,
      );
      const arrived = server
        .arrivals()
        .slice(before)
        .map(({ method, url, body, headers }) => [
          method,
          url,
          `${body}`,
          ...['cookie', 'referer', 'origin', 'content-type', 'cache-control'].map((name) => headers[name]),
        ]);
      return JSON.stringify([seen, arrived]).replaceAll(area, '');
    };
    expect(await observe('api'), JSON.stringify([path, init])).toBe(await observe('bare'));
  }
  expect(await list(page)).toEqual([]);
});

test('a form goes to its next page online, and offline is queued and replayed', async ({ site, open }) => {
  serveOutbox(site);
  scriptApi(site, (_, response) => response.redirect(303, '/thanks'));
  site.serve('/thanks', '<title>Thanks</title>');
  const [online, offline, watcher] = [await open(), await open(), await open()];
  await submitForm(online, '/api/notes');
  await expect(online).toHaveURL(`${site.url}/thanks`);

  site.cut();
  await submitForm(offline, '/api/notes');
  await expect(offline.locator('body')).toContainText('Saved on this device');
  site.restore();
  await flush(watcher);
  expect([await list(watcher), bodiesAt(site)]).toEqual([[], ['text=milk', 'text=milk']]);
  expect(new Set(keysAt(site)).size).toBe(2);
  await expect(offline.locator('h1')).toHaveText('Sent');
});

test("another site's form is neither stored nor made to look like the app's own", async ({
  site,
  otherSite,
  open,
}) => {
  serveOutbox(site);
  scriptApi(site);
  otherSite.serve('/', '<!doctype html><body>');
  const page = await open();
  await page.goto(otherSite.url);
  await submitForm(page, `${site.url}/api/notes`);
  await expect.poll(() => writesAt(site)).toMatchObject([{ headers: { origin: otherSite.url } }]);
  expect(keysAt(site)).toEqual([undefined]);
});

test('a beacon from a closing page is sent online, and queued offline', async ({ site, open }) => {
  serveOutbox(site);
  scriptApi(site);
  const watcher = await open();
  async function leave(body) {
    const page = await open();
    await page.evaluate(
      (body) => addEventListener('pagehide', () => navigator.sendBeacon('/api/log', body)),
      body,
    );
    if (body === 'offline') site.cut();
    await page.goto('about:blank');
  }
  await leave('online');
  await expect.poll(() => bodiesAt(site)).toEqual(['online']);
  await waitForDrain(watcher);
  await leave('offline');
  await expect.poll(() => list(watcher)).toHaveLength(1);
  site.restore();
  await flush(watcher);
  expect(bodiesAt(site)).toEqual(['online', 'offline']);
  expect(keysAt(site)).toEqual([expect.any(String), expect.any(String)]);
});

test("another site's form with no referrer, aimed at the app's own window, is not stored either", async ({
  site,
  otherSite,
  open,
}) => {
  serveOutbox(site);
  scriptApi(site);
  const form = `<meta name="referrer" content="no-referrer"><form method="post" action="${site.url}/api/notes"></form>`;
  otherSite.serve('/', form);
  const target = await open();
  await target.setContent(`<iframe src="${otherSite.url}" name="foreign"></iframe>`);
  await target.frame('foreign').evaluate(() => {
    document.forms[0].target = '_top';
  });
  await target
    .frame('foreign')
    .locator('form')
    .evaluate((form) => form.append(document.createElement('button')));
  await target.frame('foreign').locator('button').click();
  await expect.poll(() => keysAt(site)).toEqual([undefined]);
});
