import { expect, fetchFrom } from '../harness/index.js';
import { cookieSite, current, flush, TAG, write } from '../users/cookie-site.js';
import { load, test } from './fixtures.js';

test("a media element keeps its Range on a route with a user's headers", async ({ site, open }) => {
  site.app.get('/media/:name', (_request, response) => response.sendStatus(404));
  site.worker({ routes: [{ match: '/media/routed' }] });
  const tab = await open();
  await tab.evaluate(() => hf.user.signIn({ id: 'ana', headers: { Authorization: 'Bearer ana' } }));
  for (const name of ['plain', 'routed']) {
    await tab.evaluate((name) => void new Audio(`/media/${name}`).load(), name);
    await expect.poll(() => site.arrivals(`/media/${name}`).length).toBeGreaterThan(0);
  }
  const [plain, routed] = ['plain', 'routed'].map((name) => site.arrivals(`/media/${name}`)[0].headers.range);
  expect(routed).toBe(plain);
});

// Engines differ in what they tell a page of where its HTML came from.
for (const [kind, attributes] of [
  ['leaves alone', TAG],
  ['fetches', { ...TAG, shell: '/app/' }],
] as const) {
  test(`of the cacheable pages that the worker ${kind}, only new ones name the user`, async ({
    site,
    newTab,
  }) => {
    const app = Object.assign(cookieSite(site, attributes), { cacheControl: 'private, max-age=600' });
    const tab = await load(await newTab(), `${site.url}/app/login`);
    async function arriveAs(user: string, page: string) {
      await fetchFrom(tab, '/rpc', { method: 'POST', body: user });
      await load(tab, `${site.url}/app/${page}`);
      expect(await current(tab)).toBe(user);
    }
    await arriveAs('ana', 'first');
    app.takesWrites = false;
    expect(await write(tab, 'by ana')).toBe(202);
    await arriveAs('ben', 'second');

    app.takesWrites = true;
    await load(tab, `${site.url}/app/first`);
    await flush(tab);
    expect([await current(tab), app.applied]).toEqual(['ben', []]);
    await arriveAs('ana', 'third');
    await expect.poll(() => app.applied).toEqual(['by ana as ana']);
    await fetchFrom(tab, '/logout', { method: 'POST' });
  });
}

test("the last user's page, brought back by Back, queues no write as the next user's", async ({
  site,
  newTab,
}) => {
  const app = cookieSite(site, TAG);
  const tab = await load(await newTab(), `${site.url}/app/login`);
  for (const user of ['ana', 'ben']) {
    await fetchFrom(tab, '/rpc', { method: 'POST', body: user });
    await load(tab, `${site.url}/app/${user}`);
  }
  await tab.evaluate('void setTimeout(() => history.back())');
  const heading = () =>
    tab.evaluate("ready.then(() => document.querySelector('h1').innerText + location.pathname)");
  await expect.poll(() => heading().catch(() => '')).toMatch(/\/app\/ana$/);

  app.takesWrites = false;
  // An engine may restore the page, take it from its cache, or ask the server, which then makes it for Ben.
  expect(await write(tab, 'typed')).toBe((await heading()).startsWith('ana') ? 'error' : 202);
  await fetchFrom(tab, '/logout', { method: 'POST' });
});
