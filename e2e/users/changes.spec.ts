import { setTimeout } from 'node:timers/promises';
import { expect, fetchFrom, fireSync, stopWorker, test, waitForDrain } from '../harness/index.js';
import { list, lockStore } from '../outbox/kit.js';
import {
  cookieSite,
  current,
  flush,
  load,
  read,
  setCookie,
  shown,
  submitLogin,
  TAG,
  whenKept,
  write,
} from './cookie-site.js';

/** Ana has a cached read and a write that waits, and with a shell, a kept page. */
async function asAna(site, page, attributes?: object, options = {}) {
  const app = Object.assign(cookieSite(site, attributes), options);
  await setCookie(page, site, 'ana', app.httpOnly);
  await load(page, `${site.url}/app/home`);
  if (!attributes) await whenKept(page);
  await read(page);
  app.takesWrites = false;
  expect(await write(page, 'by ana')).toBe(202);
  await flush(page);
  return app;
}

/** Ana's write was not sent for someone else, and is not lost. */
async function expectItWaitsForAna(site, page, app) {
  await flush(page);
  expect(app.applied).toEqual([]);
  await setCookie(page, site, 'ana');
  await page.reload();
  expect(await current(page)).toBe('ana');
  await waitForDrain(page);
  expect(app.applied).toEqual(['by ana as ana']);
}

test("a slow first page after a login is not replaced by the last user's", async ({ site, page }) => {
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

test("replays stay held when the worker stops while the next user's page loads", async ({
  site,
  page,
  open,
}) => {
  const app = await asAna(site, page, TAG);
  const other = await open('/app/other');
  // The page has arrived, and is held before its tag.
  let finish: () => void;
  app.before = (_request, response) => {
    response.type('html').write(`<!doctype html><h1>loading</h1>${' '.repeat(2000)}`);
    finish = () => response.end(app.html('ben'));
  };
  await submitLogin(page, 'ben');
  await expect(page.getByRole('heading')).toHaveText('loading');
  app.before = undefined;
  await stopWorker(other);
  app.takesWrites = true;
  await other.evaluate(
    'Promise.race([hf.outbox.flush(), new Promise((resolve) => setTimeout(resolve, 500))])',
  );
  expect(app.applied).toEqual([]);

  finish();
  await page.waitForLoadState();
  expect(await current(page)).toBe('ben');
  await expectItWaitsForAna(site, page, app);
});

test("a login by fetch shuts the last user's copies, and under any URL holds their writes", async ({
  site,
  page,
}) => {
  const app = await asAna(site, page, TAG);
  await fetchFrom(page, '/rpc', { method: 'POST', body: 'ben' });
  // This ends any attempt that was on its way during the login.
  await flush(page);
  app.takesWrites = true;
  await expect.poll(() => flush(page).then(() => current(page))).toBe('ben');
  await expectItWaitsForAna(site, page, app);

  await read(page);
  await stopWorker(page);
  await fetchFrom(page, '/auth/login', { method: 'POST', body: 'ben' });
  site.cut();
  expect([await read(page), await write(page, 'by ben')]).toEqual(['error', 'error']);
});

test('an app that calls signIn after its login request has the time to', async ({ site, open }) => {
  const app = cookieSite(site);
  site.worker({ routes: [{ match: '/api/', outbox: true }] });
  site.serve(
    '/spa',
    app
      .html('')
      .replace(/data-\w+="[^"]*"/g, '')
      .replace('src=', 'data-worker="/sw.js" src='),
  );
  const page = await open('/spa');
  const logIn = (user) => fetchFrom(page, '/auth/login', { method: 'POST', body: user });
  const signIn = (id) => page.evaluate((id) => hf.user.signIn({ id }), id);
  await logIn('ana');
  await signIn('ana');
  app.takesWrites = false;
  await write(page, 'by ana');

  await logIn('ben');
  app.takesWrites = true;
  await page.evaluate(
    'Promise.race([hf.outbox.flush(), new Promise((resolve) => setTimeout(resolve, 500))])',
  );
  await signIn('ben');
  await flush(page);
  await logIn('ana');
  await signIn('ana');
  await waitForDrain(page);
  expect(app.applied).toEqual(['by ana as ana']);
});

test('Background Sync with no page asks the server whose cookie it is', async ({ site, page }) => {
  const app = await asAna(site, page, TAG);
  const session = await page.context().newCDPSession(page);
  const registered = new Promise<string>((resolve) =>
    session.on('ServiceWorker.workerRegistrationUpdated', ({ registrations: [first] }) =>
      resolve(first?.registrationId),
    ),
  );
  await session.send('ServiceWorker.enable');
  const registrationId = await registered;
  await page.goto('about:blank');
  await setCookie(page, site, 'ben');
  app.takesWrites = true;

  const before = site.arrivals().length;
  const sync = { origin: site.url, registrationId, tag: 'holdfast-outbox', lastChance: false };
  await session.send('ServiceWorker.dispatchSyncEvent', sync);
  await expect.poll(() => site.arrivals().length).toBeGreaterThan(before);
  await load(page, `${site.url}/app/home`);
  await expectItWaitsForAna(site, page, app);
});

test('a write waits when the session has ended, where the server would take it from anyone', async ({
  site,
  page,
}) => {
  const app = await asAna(site, page, TAG);
  await page.context().clearCookies();
  await stopWorker(page);
  app.takesWrites = true;
  await fireSync(page, 'holdfast-outbox');
  await expect.poll(() => page.evaluate(() => hf.outbox.list())).toMatchObject([{ state: 'paused' }]);
  await expectItWaitsForAna(site, page, app);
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

test("a tab of the last user neither reads the next one's copies nor queues writes as theirs", async ({
  site,
  page,
  open,
}) => {
  await asAna(site, page, TAG);
  await setCookie(page, site, 'ben');
  const next = await open('/app/home');
  await read(next);
  await stopWorker(page);
  site.cut();

  expect([await read(page), await write(page, 'by ana')]).toEqual(['error', 'error']);
  expect([await read(next), await write(next, 'by ben')]).toEqual(['ben', 202]);
});

test('what is read between signOut and the logout request is not left for the next visitor', async ({
  site,
  open,
}) => {
  const app = cookieSite(site);
  site.serve('/spa', app.html('').replace(/data-(user|shell)=""/g, ''));
  const [page, other] = [await open('/spa'), await open('/spa')];
  await setCookie(page, site, 'ana');
  await page.evaluate(() => hf.user.signIn({ id: 'ana' }).then(() => hf.user.signOut()));
  await stopWorker(page);
  expect(await read(other)).toBe('ana');
  site.cut();
  expect(await read(page)).toBe('error');

  site.restore();
  expect(await read(await open('/spa'), '/api/drafts')).toBe('ana');
  await fetchFrom(page, '/logout', { method: 'POST' });
  const visitor = await open('/spa');
  await read(visitor, '/api/news');
  site.cut();
  const reads = ['inbox', 'drafts', 'news'].map((name) => read(visitor, `/api/${name}`));
  expect(await Promise.all(reads)).toEqual(['error', 'error', '']);
});

test('an answer that lands after a change of user is kept for neither', async ({ site, page, open }) => {
  let answer: () => void;
  site.app.get('/api/late', (_request, response) => {
    answer = () => response.json('ana');
  });
  await asAna(site, page, TAG);
  const reading = read(page, '/api/late');
  await expect.poll(() => answer).toBeDefined();
  await setCookie(page, site, 'ben');
  const next = await open('/app/home');
  answer();
  await reading;

  expect(await next.evaluate(() => hf.cache.entries())).toEqual([]);
});

test('a tab in which the next user logs in goes on as theirs, by a new tag or by signIn', async ({
  site,
  page,
}) => {
  await asAna(site, page, TAG);
  async function expectItWorksOfflineAs(user: string) {
    await read(page);
    site.cut();
    expect([await read(page), await write(page, user)]).toEqual([user, 202]);
    site.restore();
  }
  await fetchFrom(page, '/auth/login', { method: 'POST', body: 'ben' });
  // This is what Turbo does with the tag of a page that it has fetched.
  await page.evaluate(() => {
    const tag = Object.assign(document.createElement('script'), { src: '/holdfast.js' });
    Object.assign(tag.dataset, document.querySelector('script').dataset, { user: 'ben' });
    document.head.append(tag);
  });
  await expect.poll(() => current(page)).toBe('ben');
  await expectItWorksOfflineAs('ben');

  await fetchFrom(page, '/rpc', { method: 'POST', body: 'cy' });
  await expect.poll(() => flush(page).then(() => current(page))).toBe('cy');
  await page.evaluate(() => hf.user.signIn({ id: 'cy' }));
  await expectItWorksOfflineAs('cy');
});

test('an erasure that a stop cuts short is finished at the next start', async ({ site, open }) => {
  site.worker({ routes: [{ match: '/api/', outbox: true }] });
  const page = await open();
  await page.evaluate(() => hf.user.signIn({ id: 'ana' }));
  site.cut();
  await write(page, 'by ana');
  const unlock = await lockStore(page, 'results');
  await page.evaluate(() => void hf.user.signOut({ pending: 'discard' }).catch(() => {}));
  await expect.poll(() => current(page)).toBeUndefined();
  // This waits behind the transaction that stores the sign-out.
  await page.evaluate(
    () =>
      new Promise((resolve) => {
        indexedDB.open('holdfast:user:/').onsuccess = ({ target }) => {
          target.result.transaction('login').objectStore('login').count().onsuccess = resolve;
        };
      }),
  );
  await stopWorker(page);
  await unlock();

  await page.evaluate(() => hf.user.signIn({ id: 'ana' }));
  expect(await list(page)).toEqual([]);
});
