import { dropInPage, expect, fetchFrom, type Site, waitForDrain } from '../harness/index.js';

const FORM = '<form method="post" action="/login"><input name="user"><button>Log in</button></form>';
const LISTENING = "<script>ready.then((hf) => hf.on('shell-kept', () => { window.isKept = true; }))</script>";

export const TAG = { cache: '/api/', outbox: '/api/' };

/**
 * A site with an HttpOnly login cookie. Its pages, `/` and those under `/app/`, name the cookie's user. `before` runs
 * ahead of each page, and may hold it back or give another answer.
 */
export function cookieSite(site: Site, attributes: object = { ...TAG, shell: '' }, cookieName = 'session') {
  // Cookies ignore ports, so a browser that tests share has other tests' cookies too.
  const userOf = ({ headers }): string => headers.cookie?.match(`(?:^|; )${cookieName}=(\\w*)`)?.[1] ?? '';
  const app = {
    before: undefined,
    cacheControl: 'no-cache',
    httpOnly: true,
    /** While it is false, a write's connection is dropped and the server has nothing of it. */
    takesWrites: true,
    applied: [] as string[],
    html: (user: string) =>
      `${dropInPage({ ...attributes, user })}${LISTENING}<h1>${user || 'nobody'}</h1>${FORM}`,
  };
  const logIn = (response, user: string) => response.cookie(cookieName, user, { httpOnly: app.httpOnly });

  site.serve('/', undefined);
  site.app.get(['/', '/app/:name'], async (request, response) => {
    await app.before?.(request, response);
    if (!response.headersSent)
      response.set('Cache-Control', app.cacheControl).send(app.html(userOf(request)));
  });
  site.app.post('/login', (request, response) =>
    logIn(response, `${request.body}`.replace('user=', '')).redirect(303, '/app/home'),
  );
  site.app.post(['/auth/login', '/rpc'], (request, response) =>
    logIn(response, `${request.body}`).sendStatus(204),
  );
  site.app.post('/logout', (_request, response) => response.clearCookie(cookieName).sendStatus(204));
  site.app.get('/api/:name', (request, response) => response.json(userOf(request)));
  site.app.post('/api/notes', (request, response) => {
    if (!app.takesWrites) return request.socket.destroy();
    app.applied.push(`${request.body} as ${userOf(request) || 'nobody'}`);
    return response.sendStatus(201);
  });
  return app;
}

/** A login that the worker does not see, as on a page outside its scope. */
export function setCookie(page, site: Site, user: string, httpOnly = true) {
  return page.context().addCookies([{ name: 'session', value: user, url: site.url, httpOnly }]);
}

export async function load(page, url: string) {
  await page.goto(url);
  await page.evaluate('ready.then(() => {})');
}

export const whenKept = (page) => expect.poll(() => page.evaluate('window.isKept')).toBe(true);
export const shown = (page) => page.getByRole('heading').innerText();
export const current = (page) => page.evaluate('ready.then((hf) => hf.user.current())');
export const flush = (page) => page.evaluate('ready.then((hf) => hf.outbox.flush())');

export function submitLogin(page, user: string) {
  return page.evaluate((user) => {
    document.querySelector('input').value = user;
    document.forms[0].submit();
  }, user);
}

/** Whose data a read gives, or `error`. */
export function read(page, url = '/api/inbox') {
  return fetchFrom(page, url).then(
    ({ text }) => JSON.parse(text),
    () => 'error',
  );
}

/** The status that a write gets, or `error`. */
export function write(page, body: string) {
  return fetchFrom(page, '/api/notes', { method: 'POST', body }).then(
    ({ status }) => status,
    () => 'error',
  );
}

/** Ana has a cached read and a write that waits, and with a shell, a kept page. */
export async function asAna(site, page, attributes?: object, options = {}) {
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
export async function expectItWaitsForAna(site, page, app) {
  await flush(page);
  expect(app.applied).toEqual([]);
  await setCookie(page, site, 'ana');
  await page.reload();
  expect(await current(page)).toBe('ana');
  await waitForDrain(page);
  expect(app.applied).toEqual(['by ana as ana']);
}
