import { bundle, dropInPage, expect, html, test } from '../harness/index.js';
import { button, changes, element, form, queue, refuseWrites, replay, serveApp, summary } from './kit.js';

test('it is out of sight, says what waits while offline, and goes once that is sent', async ({
  site,
  open,
}) => {
  serveApp(site);
  refuseWrites(site, () => {})();
  const page = await open();
  await expect(element(page)).toBeAttached();
  await expect(element(page)).toBeHidden();

  await queue(site, page, "'one'");
  await expect(summary(page)).toHaveText('You are offline. 1 change is waiting to be sent.');
  await queue(site, page, "'two'");
  await expect(summary(page)).toHaveText('You are offline. 2 changes are waiting to be sent.');
  await expect(element(page)).toBeVisible();

  site.restore();
  await page.evaluate(() => hf.outbox.flush());
  await expect(summary(page)).toHaveText('Everything has been sent.');
  await expect(element(page)).toBeHidden();
});

test('the tag adds none unless asked, and puts up with attributes that resemble its own', async ({
  site,
  open,
}) => {
  serveApp(site, { tag: 'data-status="false" data-state="ready" data-stats' });
  const page = await open();
  await page.waitForLoadState();

  expect(await element(page).count()).toBe(0);
});

test('a page that places the element gets no second one, and gives it words and a look', async ({
  site,
  open,
}) => {
  const words = {
    offline: 'Brak sieci.',
    waiting: { one: '{count} zmiana', few: '{count} zmiany', many: '{count} zmian', other: '{count} zmiany' },
  };
  serveApp(site, {
    lang: 'pl',
    body: `<holdfast-status words='${JSON.stringify(words)}'></holdfast-status>`,
    css: `holdfast-status { position: static; --holdfast-background: rgb(1, 2, 3) }
      holdfast-status::part(button) { color: rgb(4, 5, 6) }`,
  });
  const page = await open();

  await queue(site, page, '1', '2');
  await expect(summary(page)).toHaveText('Brak sieci. 2 zmiany');
  await queue(site, page, '3', '4', '5');
  await expect(summary(page)).toHaveText('Brak sieci. 5 zmian');
  await expect(element(page)).toHaveCSS('position', 'static');
  await expect(element(page).locator('[part=panel]')).toHaveCSS('background-color', 'rgb(1, 2, 3)');
  await expect(button(page, 'Hide')).toHaveCSS('color', 'rgb(4, 5, 6)');

  await element(page).evaluate((status) => Object.assign(status, { words: { hide: 'Ukryj' } }));
  await expect(button(page, 'Ukryj')).toBeVisible();
  const reported = page.waitForEvent('pageerror');
  await element(page).evaluate((status) => status.setAttribute('words', '{ "hid": "Ukryj" }'));
  expect((await reported).message).toContain('words.hid is not an option');
  await expect(button(page, 'Ukryj')).toBeVisible();
});

test('it returns when the body is replaced, once, also from a copy of the old body', async ({
  site,
  open,
}) => {
  serveApp(site);
  const page = await open();
  await queue(site, page, "'one'");
  const snapshot = await page.evaluateHandle(() => document.body.cloneNode(true));

  await page.evaluate(() => document.body.replaceWith(document.createElement('body')));
  await expect(summary(page)).toContainText('1 change is waiting');
  await snapshot.evaluate((body) => document.body.replaceWith(body));
  await queue(site, page, "'two'");
  await expect(summary(page)).toContainText('2 changes are waiting');
  await expect(element(page)).toHaveCount(1);
});

test('the package imports on a server, and in a page shows the element until it is stopped', async ({
  site,
  open,
}) => {
  expect(Object.keys(await import('holdfast-sw/status'))).toEqual(['showStatus']);
  site.worker({ routes: [{ match: '/api/', outbox: true }] });
  const app = `import { register } from 'holdfast-sw'; import { showStatus } from 'holdfast-sw/status';
    window.start = async () => {
      const hf = await register({ worker: '/sw.js' });
      showStatus(hf);
      window.stopStatus = showStatus(hf, { words: { offline: 'No signal.' } });
      return hf;
    };`;
  site.serve('/app.js', bundle(app));
  site.serve('/', html('<script src="/app.js"></script>', 'start()'));
  const page = await open();

  await queue(site, page, "'one'");
  await expect(summary(page)).toHaveText('No signal. 1 change is waiting to be sent.');
  await page.evaluate('stopStatus()');
  await expect(element(page)).toHaveCount(0);
});

test('it stays collapsed on the next page, until another change needs the person', async ({ site, open }) => {
  serveApp(site);
  refuseWrites(site, (_request, response) => response.sendStatus(400));
  const page = await open();
  await replay(site, page, form({ name: 'first' }));
  await expect(changes(page)).toHaveCount(1);

  await button(page, 'Hide').click();
  await page.reload();
  await expect(button(page, '1: Show details')).toBeVisible();
  expect(await element(page).boundingBox()).toMatchObject({ width: 40, height: 40 });

  await replay(site, page, form({ name: 'second' }));
  await expect(changes(page)).toContainText(['second', 'first']);
});

test('it stays collapsed when the worker is slow to give the next page its status', async ({
  site,
  open,
}) => {
  serveApp(site);
  refuseWrites(site, (_request, response) => response.sendStatus(400));
  const page = await open();
  await replay(site, page, form({ name: 'first' }));
  await button(page, 'Hide').click();

  await page.addInitScript(() => {
    const { postMessage } = ServiceWorker.prototype;
    ServiceWorker.prototype.postMessage = function (...args) {
      setTimeout(() => postMessage.apply(this, args), 700);
    };
  });
  await page.reload();

  await expect(button(page, '1: Show details')).toBeVisible();
});

test('it lists nothing for writes that only wait, and shows failed ones ten at a time', async ({
  site,
  open,
}) => {
  serveApp(site);
  refuseWrites(site, (_request, response) => response.sendStatus(400));
  const page = await open();
  const calls = await page.evaluateHandle(() => {
    const calls = { list: 0, body: 0 };
    for (const name of Object.keys(calls)) {
      const call = hf.outbox[name];
      hf.outbox[name] = (...given) => {
        calls[name]++;
        return call(...given);
      };
    }
    return calls;
  });

  await queue(site, page, ...Array.from({ length: 12 }, (_, index) => `'note ${index}'`));
  await expect(summary(page)).toContainText('12 changes are waiting');
  // One list finds out whether any were paused before this page loaded.
  expect(await calls.jsonValue()).toEqual({ list: 1, body: 0 });

  site.restore();
  await page.evaluate(() => hf.outbox.flush());
  await expect(summary(page)).toHaveText('12 changes need you.');
  await page.reload();
  await expect(changes(page)).toHaveCount(10);
  await button(page, 'Show more').click();
  await expect(changes(page).last()).toContainText('note 0');
  await expect(changes(page).nth(10).getByRole('heading')).toBeFocused();
});

test("a tag that runs again, as after a login with Turbo, adds no element beside the page's own", async ({
  site,
  open,
}) => {
  site.serve('/', `${dropInPage({ outbox: '/api/', status: '' })}<body><holdfast-status></holdfast-status>`);
  const page = await open();
  await page.evaluate(async () => {
    const tag = document.createElement('script');
    for (const { name, value } of document.querySelector('script').attributes) tag.setAttribute(name, value);
    await new Promise((onload) => document.head.append(Object.assign(tag, { onload })));
    await Holdfast.ready;
  });
  expect(await page.locator('holdfast-status').count()).toBe(1);
});
