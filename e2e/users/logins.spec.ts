import { expect, fetchFrom, fireSync, stopWorker, test, waitForDrain } from '../harness/index.js';
import {
  asAna,
  cookieSite,
  current,
  expectItWaitsForAna,
  flush,
  load,
  read,
  setCookie,
  submitLogin,
  TAG,
  write,
} from './cookie-site.js';

/** Runs the page's tag once more, for this user. */
function addTag(page, user: string, place: 'head' | 'body') {
  return page.evaluate(
    async ([user, place]) => {
      const tag = Object.assign(document.createElement('script'), { src: '/holdfast.js' });
      Object.assign(tag.dataset, document.querySelector('script').dataset, { user });
      await new Promise((onload) => document[place].append(Object.assign(tag, { onload })));
      await Holdfast.ready;
    },
    [user, place],
  );
}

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

test("a tab of the last user neither reads the next one's copies nor queues writes as theirs", async ({
  site,
  page,
  open,
}) => {
  await asAna(site, page, TAG);
  await setCookie(page, site, 'ben');
  const next = await open('/app/home');
  await read(next);
  // This call waits until the copy is stored.
  await next.evaluate(() => hf.cache.stats());
  await stopWorker(page);
  site.cut();

  expect([await read(page), await write(page, 'by ana')]).toEqual(['error', 'error']);
  expect([await read(next), await write(next, 'by ben')]).toEqual(['ben', 202]);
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
  await addTag(page, 'ben', 'head');
  await expectItWorksOfflineAs('ben');

  await fetchFrom(page, '/rpc', { method: 'POST', body: 'cy' });
  await expect.poll(() => flush(page).then(() => current(page))).toBe('cy');
  await page.evaluate(() => hf.user.signIn({ id: 'cy' }));
  await expectItWorksOfflineAs('cy');
});

test('while the page that would name the user fails with a 500, nothing is replayed', async ({
  site,
  page,
}) => {
  const app = await asAna(site, page, TAG);
  app.before = (_request, response) => response.sendStatus(500);
  await setCookie(page, site, 'ben');
  await stopWorker(page);
  app.takesWrites = true;
  await flush(page);
  expect(app.applied).toEqual([]);

  app.before = undefined;
  await expectItWaitsForAna(site, page, app);
});

test("a write does not overtake a waiting one while another tab's form is redirected", async ({
  site,
  page,
  open,
}) => {
  const app = cookieSite(site, TAG);
  let isDown = true;
  site.app.put('/api/doc', ({ body }, response) => {
    if (!isDown) app.applied.push(`${body}`);
    response.sendStatus(isDown ? 503 : 204);
  });
  site.app.post('/save', (_request, response) => response.redirect(303, '/app/done'));
  await setCookie(page, site, 'ana');
  await load(page, `${site.url}/app/home`);
  const other = await open('/app/other');
  const put = (body: string) => fetchFrom(page, '/api/doc', { method: 'PUT', body });
  expect((await put('old')).status).toBe(202);
  await flush(page);

  // The page after the form is held, so that it is in doubt who is signed in.
  let release: () => void;
  app.before = ({ path }) => path === '/app/done' && !release && new Promise((go) => (release = go));
  await other.evaluate(() => Object.assign(document.forms[0], { action: '/save' }).submit());
  await expect.poll(() => release).toBeDefined();
  isDown = false;
  const putting = put('new');
  await page.waitForTimeout(100);
  release();
  await putting;
  await flush(page);
  await waitForDrain(page);
  expect(app.applied.at(-1)).toBe('new');
});

test("a write is not held back by another tab's redirect for a write that has failed", async ({
  site,
  page,
  open,
}) => {
  const app = cookieSite(site, TAG);
  const statuses = [503, 422];
  site.app.put('/api/doc', (_request, response) => response.sendStatus(statuses.shift()));
  site.app.post('/save', (_request, response) => response.redirect(303, '/app/done'));
  await setCookie(page, site, 'ana');
  await load(page, `${site.url}/app/home`);
  const other = await open('/app/other');
  await fetchFrom(page, '/api/doc', { method: 'PUT', body: 'invalid' });
  await expect.poll(() => page.evaluate(() => hf.outbox.list())).toMatchObject([{ state: 'failed' }]);

  app.before = ({ path }) => path === '/app/done' && new Promise(() => {});
  await other.evaluate(() => Object.assign(document.forms[0], { action: '/save' }).submit());
  await expect.poll(() => site.arrivals('/app/done')).toHaveLength(1);
  const asked = site.arrivals('/app/').length;
  expect(await write(page, 'new')).toBe(201);
  // Had the write waited the page out, the worker would then have asked the server who is signed in.
  expect(site.arrivals('/app/')).toHaveLength(asked);
});

test("a script's POST to /session that is redirected, as a boosted login is, ends the last user's time", async ({
  site,
  page,
}) => {
  const app = await asAna(site, page, { ...TAG, cache: '/api/ /session' });
  site.app.post('/session', (_request, response) =>
    response.cookie('session', 'ben', { httpOnly: true }).redirect(303, '/app/home'),
  );
  // Her waiting write would have the worker ask the server anyway.
  app.takesWrites = true;
  await flush(page);
  await waitForDrain(page);
  await fetchFrom(page, '/session', { method: 'POST', body: 'ben' });
  await expect.poll(() => current(page)).toBe('ben');
  site.cut();
  expect(await read(page)).toBe('error');
});

test("an earlier user's tag that a script puts back does not send their writes with the next one's cookie", async ({
  site,
  page,
}) => {
  const app = await asAna(site, page, TAG);
  await setCookie(page, site, 'ben');
  await load(page, `${site.url}/app/home`);
  app.takesWrites = true;
  const asked = site.arrivals('/app/').length;
  // This is what htmx does on Back, where the tag is in the body.
  await addTag(page, 'ana', 'body');
  await expect.poll(() => app.applied.length || site.arrivals('/app/').length > asked).toBeTruthy();
  await expectItWaitsForAna(site, page, app);
});

test("a redirect to one of an API's own sessions is no login", async ({ site, page }) => {
  const app = await asAna(site, page, TAG);
  site.app.post('/api/sessions', (_request, response) => response.redirect(303, '/api/created'));
  app.takesWrites = true;
  await flush(page);
  await waitForDrain(page);
  // With this, asking the server would end no doubt.
  app.before = (_request, response) => response.sendStatus(500);
  await fetchFrom(page, '/api/sessions', { method: 'POST', body: '{}' });
  site.cut();
  expect(await write(page, 'later')).toBe(202);
});

test('a tag that is emptied while its script loads leaves the page as it is', async ({ site, open }) => {
  cookieSite(site, TAG);
  const page = await open();
  const isSame = await page.evaluate(async () => {
    const before = Holdfast;
    const tag = Object.assign(document.createElement('script'), { src: '/holdfast.js' });
    document.head.append(tag);
    tag.removeAttribute('src');
    await new Promise((onload) => Object.assign(tag, { onload }));
    return Holdfast === before;
  });
  expect(isSame).toBe(true);
});
