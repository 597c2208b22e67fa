import { bundle, expect, fetchFrom, packagePage, test } from '../harness/index.js';
import { form, LOGIN_FORM, SAVED, save } from '../outbox/form-kit.js';
import { endpoint, heading, shellPage, timesAsked } from './shell-kit.js';

const STATUS = `<script src="/status.js"></script><script>ready.then(Status.showStatus)</script>`;

/** A single-page app behind `gate.turnAway`, which answers every request while it is set. */
function serveApp(site, options = {}) {
  const gate = { turnAway: undefined };
  site.serve('/', undefined);
  site.serve('/status.js', bundle("export * from 'holdfast-sw/status'", { globalName: 'Status' }));
  site.app.use((request, response, next) => (gate.turnAway ? gate.turnAway(request, response) : next()));
  endpoint(site, '/', 'html', `${packagePage()}${STATUS}<h1>App</h1>`);
  endpoint(site, '/api/notes', 'json', '[]');
  site.worker(
    ({ createWorker, appShell }, options) =>
      createWorker({
        routes: [{ match: '/api/', cache: 'network-first' }],
        use: [appShell({ precache: ['./', 'page-entry.js', 'status.js'], fallback: './', ...options })],
      }).listen(),
    options,
  );
  return gate;
}

test('the fallback gives way to what the server has at a URL, and answers the rest', async ({
  site,
  open,
}) => {
  serveApp(site);
  site.app.get(['/uploads/a.pdf', '/download/7', '/notes.txt'], (_request, response) =>
    response.type('text').send('The file'),
  );
  site.app.get('/auth/start', (_request, response) => response.redirect('/notes.txt'));
  site.app.get('/newer', (_request, response) => response.send('<h1>A later version</h1>'));
  site.app.get('/bucket', (_request, response) => response.sendStatus(403));
  const page = await open();
  const shown = async (path) => {
    await page.goto(site.url + path);
    return (await page.locator('h1, pre').textContent()).trim();
  };

  for (const path of ['/uploads/a.pdf', '/download/7', '/auth/start'])
    expect(await shown(path), path).toBe('The file');
  expect(await shown('/uploads/gone.pdf')).toBe('Cannot GET /uploads/gone.pdf');
  for (const path of ['/towns/oslo', '/people/ana.berg', '/newer', '/bucket'])
    expect(await shown(path), path).toBe('App');
  site.cut();
  for (const path of ['/towns/oslo', '/people/ana.berg', '/index.html'])
    expect(await shown(path), path).toBe('App');
  await page.reload();
  expect(await heading(page)).toBe('App');
});

test('with instant, the server is asked only for what may be a file', async ({ site, open }) => {
  serveApp(site, { instant: true });
  const page = await open();
  for (const path of ['/towns/oslo', '/notes.txt']) await page.goto(site.url + path);
  expect([timesAsked(site, '/towns/oslo'), timesAsked(site, '/notes.txt')]).toEqual([0, 1]);
});

test('when a login proxy ends the session, the status says to sign in, and its button leads there', async ({
  site,
  otherSite: login,
  open,
}) => {
  const gate = serveApp(site);
  login.serve('/', LOGIN_FORM);
  const page = await open();
  const summary = page.getByRole('status');
  site.app.get('/api/me', (_request, response) => response.sendStatus(401));
  await fetchFrom(page, '/api/me');
  await expect.poll(() => site.arrivals().filter(({ method }) => method === 'HEAD')).not.toEqual([]);
  await expect(summary).toHaveText('');

  gate.turnAway = (_request, response) => response.redirect(login.url);
  await fetchFrom(page, '/api/notes').catch(() => {});
  await expect(summary).toHaveText('Sign in again to continue.');
  gate.turnAway = undefined;
  await fetchFrom(page, '/api/notes');
  await expect(summary).toHaveText('');

  // An app that makes no request learns of it too, as it opens.
  gate.turnAway = (_request, response) => response.status(403).send(LOGIN_FORM);
  const next = await open();
  await next.getByRole('button', { name: 'Sign in' }).click();
  await expect(next.getByRole('heading')).toHaveText('Log in');
});

test('a reload reaches a login form that is served in place of the app', async ({ site, open }) => {
  const gate = serveApp(site);
  const page = await open();
  gate.turnAway = (_request, response) => response.send(LOGIN_FORM);
  await page.reload();
  expect(await heading(page)).toBe('Log in');
});

test('the receipt page never reaches the server through preload, which is back on afterwards', async ({
  site,
  open,
}) => {
  site.serve('/', shellPage(form('/notes'), { outbox: '/notes' }));
  site.app.post('/notes', (_request, response) => response.sendStatus(503));
  const page = await open();
  await save(page);
  await page.reload();
  expect(await heading(page)).toBe(SAVED);
  await page.goto(site.url);
  const isPreloading = async () =>
    (await (await navigator.serviceWorker.ready).navigationPreload.getState()).enabled;
  await expect.poll(() => page.evaluate(isPreloading)).toBe(true);
  expect(site.arrivals('/holdfast-saved')).toEqual([]);
});
