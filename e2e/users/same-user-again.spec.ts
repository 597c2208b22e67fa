import { expect, fetchFrom, test } from '../harness/index.js';
import { cookieSite, flush, load, read, setCookie, TAG, write } from './cookie-site.js';

/** Ana's write has paused, as her session has ended. The app then has her log in again, with no page load. */
async function afterSessionEnded(site, page) {
  const app = cookieSite(site, TAG);
  await setCookie(page, site, 'ana');
  await load(page, `${site.url}/app/home`);
  app.takesWrites = false;
  await write(page, 'first');
  await page.context().clearCookies();
  await flush(page);
  await expect.poll(() => page.evaluate(() => hf.outbox.list())).toMatchObject([{ state: 'paused' }]);
  app.takesWrites = true;
  return app;
}

const logIn = (page, url: string, user: string) => fetchFrom(page, url, { method: 'POST', body: user });

for (const url of ['/auth/login', '/rpc']) {
  test(`after a login by fetch to ${url}, a new write is sent, behind the one that had paused`, async ({
    site,
    page,
  }) => {
    const app = await afterSessionEnded(site, page);
    await logIn(page, url, 'ana');
    expect(await write(page, 'second')).toBe(201);
    expect(app.applied).toEqual(['first as ana', 'second as ana']);
  });
}

test("a new write takes a paused one neither to nobody's session nor to the next user's", async ({
  site,
  page,
}) => {
  const app = await afterSessionEnded(site, page);
  expect(await write(page, 'second')).toBe(202);
  await logIn(page, '/rpc', 'ben');
  expect(await write(page, 'third')).toBe(202);
  expect(await page.evaluate(() => hf.user.current())).toBe('ben');
  expect(app.applied).toEqual([]);
});

test('after a login by fetch, a read is enough for the paused write to go @slow', async ({ site, page }) => {
  const app = await afterSessionEnded(site, page);
  await logIn(page, '/auth/login', 'ana');
  // The worker does not see the answer to that login, and gives a page 15 s to follow it.
  await expect.poll(() => read(page).then(() => app.applied), { timeout: 30_000 }).toEqual(['first as ana']);
});
