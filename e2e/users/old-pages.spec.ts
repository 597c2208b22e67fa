import { setTimeout } from 'node:timers/promises';
import { expect, stopWorker, test, waitForDrain } from '../harness/index.js';
import {
  asAna,
  current,
  expectItWaitsForAna,
  flush,
  load,
  read,
  setCookie,
  shown,
  submitLogin,
  TAG,
  write,
} from './cookie-site.js';

test("a slow first page after a login is not replaced by the last user's @slow", async ({ site, page }) => {
  const app = await asAna(site, page);
  await setCookie(page, site, 'ben');
  app.before = async () => {
    await setTimeout(500);
    app.takesWrites = true;
    await setTimeout(4000);
  };
  await load(page, `${site.url}/app/home`);
  app.before = undefined;

  expect([await shown(page), await current(page)]).toEqual(['ben', 'ben']);
  await expectItWaitsForAna(site, page, app);
});

test("when the network fails just after a login, the last user's pages do not open", async ({
  site,
  page,
}) => {
  const app = await asAna(site, page);
  app.before = (request) => request.socket.destroy();
  await submitLogin(page, 'ben');
  await expect(page.getByRole('heading')).toHaveText(/not available/);

  await stopWorker(page);
  await page.goto(`${site.url}/app/home`);
  expect(await shown(page)).toMatch(/not available/);
});

test('a kept page confirms no user: the server is asked before a replay', async ({ site, page }) => {
  const app = await asAna(site, page);
  site.cut();
  await setCookie(page, site, 'ben');
  await load(page, `${site.url}/app/home`);
  expect(await shown(page)).toBe('ana');

  app.takesWrites = true;
  site.restore();
  await expect.poll(() => flush(page).then(() => current(page))).toBe('ben');
  await expectItWaitsForAna(site, page, app);
});

test('after an offline start, the same user reads, writes and is delivered with no reload', async ({
  site,
  page,
}) => {
  const app = await asAna(site, page);
  site.cut();
  await stopWorker(page);
  await load(page, `${site.url}/app/home`);
  expect([await read(page), await write(page, 'more')]).toEqual(['ana', 202]);

  app.takesWrites = true;
  site.restore();
  await waitForDrain(page);
  expect(app.applied).toEqual(['by ana as ana', 'more as ana']);
});

test('a login cookie that scripts can see keeps the last pages shut once it has changed', async ({
  site,
  page,
}) => {
  await asAna(site, page, undefined, { httpOnly: false });
  site.cut();
  await page.context().clearCookies();
  await page.goto(`${site.url}/app/home`);
  expect(await shown(page)).toBe('ana');
  await setCookie(page, site, 'ben', false);
  await page.goto(`${site.url}/app/home`);
  expect(await shown(page)).toMatch(/not available/);
});

for (const [kind, attributes] of [
  ['the worker leaves alone', TAG],
  ['the worker fetches', { ...TAG, shell: '/app/' }],
] as const) {
  test(`a page from the browser's cache, which ${kind}, does not bring its user back`, async ({
    site,
    page,
  }) => {
    const app = await asAna(site, page, attributes, { cacheControl: 'private, max-age=600' });
    await setCookie(page, site, 'ben');
    await load(page, `${site.url}/app/next`);
    expect(await current(page)).toBe('ben');
    app.takesWrites = true;
    await load(page, `${site.url}/app/home`);
    expect([await shown(page), await current(page)]).toEqual(['ana', 'ben']);
    await expectItWaitsForAna(site, page, app);
  });
}
