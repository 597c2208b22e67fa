import { expect, fetchFrom, stopWorker, test } from '../harness/index.js';
import { heard, onDevice, privateSite, visit } from './private-site.js';

test('no-store pages, files and answers open offline, and each was fetched once', async ({ site, page }) => {
  const session = privateSite(site);
  await visit(page, `${site.url}/app/first`);
  session.body = '<script src="a.js"></script><img src="a.svg">';
  await visit(page, `${site.url}/app/second`);
  await fetchFrom(page, 'a.json');
  const fetched = ['second', 'a.js', 'a.svg', 'a.json'].map((name) => `/app/${name}`);
  expect(fetched.map((path) => site.arrivals().filter(({ url }) => url === path).length)).toEqual([
    1, 1, 1, 1,
  ]);
  await expect.poll(() => onDevice(page)).toContain('/app/a.json');

  await stopWorker(page);
  site.cut();
  for (const path of ['/app/first', '/app/second']) {
    await page.goto(site.url + path);
    await expect(page.getByRole('heading')).toHaveText(`${path} of ana`);
  }
  expect(await page.evaluate('[script, document.images[0].width]')).toEqual(['ana', 7]);
  expect((await fetchFrom(page, 'a.json')).text).toBe('"ana"');
});

test('a page for nobody, another user and signOut each erase what was kept', async ({ site, page }) => {
  const session = privateSite(site);
  const arriveAs = (user) => {
    session.user = user;
    return page.goto(`${site.url}/app/next`);
  };
  for (const [leave, left] of [
    [() => arriveAs(''), []],
    [() => arriveAs('ben'), ['/app/next']],
    [() => page.evaluate(() => hf.user.signOut()), []],
  ]) {
    session.user = 'ana';
    await visit(page, `${site.url}/app/inbox`);
    await fetchFrom(page, 'mail.json');
    await expect.poll(() => onDevice(page)).toEqual(['/app/inbox', '/app/mail.json']);
    await leave();
    await expect.poll(() => onDevice(page)).toEqual(left);
  }
});

test('nothing is kept or fetched again for nobody, and the first page after a login is kept', async ({
  site,
  page,
}) => {
  const session = privateSite(site);
  session.user = '';
  for (const visits of [1, 2]) {
    await page.goto(`${site.url}/app/login`);
    const reason = visits === 1 ? 'may be marked no-store' : 'no user is named';
    await expect.poll(() => heard(page)).toEqual([expect.stringContaining(reason)]);
    expect(site.arrivals('/app/login')).toHaveLength(visits);
  }
  await fetchFrom(page, 'a.json');
  expect(await onDevice(page)).toEqual([]);

  session.user = 'ana';
  await visit(page, `${site.url}/app/home`);
  expect(site.arrivals('/app/home')).toHaveLength(1);
  site.cut();
  await page.reload();
  await expect(page.getByRole('heading')).toHaveText('/app/home of ana');
});

test('a page for nobody that may be stored is kept on a first visit', async ({ site, page }) => {
  site.serve('/public', privateSite(site).html('/public', ''));
  await visit(page, `${site.url}/public`);
});

test('a page that finishes loading after another user has signed in is not kept', async ({ site, open }) => {
  const session = privateSite(site);
  const slow = await open('/app/first');
  let finish: () => void;
  session.body = '<img src="/slow.png">';
  site.app.get('/slow.png', (_request, response) => {
    finish = () => response.sendStatus(404);
  });
  await slow.goto(`${site.url}/app/secret`, { waitUntil: 'domcontentloaded' });
  await slow.evaluate('ready.then(() => {})');
  await expect.poll(() => finish).toBeDefined();

  Object.assign(session, { user: 'ben', body: '' });
  const page = await open('/app/home');
  await expect.poll(() => heard(page)).toContain('kept /app/home');
  finish();
  await expect.poll(() => heard(page)).toContainEqual(expect.stringMatching(/secret.*not signed in/));
  expect(await onDevice(page)).toEqual(['/app/home']);
});

test("a page that the worker has to ask for is not kept if it is another user's", async ({ site, page }) => {
  const session = privateSite(site);
  await visit(page, `${site.url}/app/first`);
  session.user = 'ben';
  await page.evaluate("history.pushState(null, '', '/app/home')");
  await expect.poll(() => heard(page)).toContainEqual(expect.stringMatching(/home.*not signed in/));
  expect(await onDevice(page)).toEqual(['/app/first']);
});

test('the cache keeps no login page as an answer of the user whose session has ended', async ({
  site,
  page,
}) => {
  const session = privateSite(site, { cache: '/app/', 'ignore-no-store': '' });
  await page.goto(`${site.url}/app/first`);
  await page.evaluate('ready.then(() => {})');
  session.before = ({ path }, response) => {
    if (path === '/app/moved.json') response.redirect('/app/bare');
    if (path === '/app/bare') response.send('<h1>Log in</h1>');
    if (path === '/app/tagged') response.send(session.html(path, ''));
  };
  for (const name of ['moved.json', 'tagged']) await fetchFrom(page, name);
  for (const name of ['bare', 'own']) await page.goto(`${site.url}/app/${name}`);
  await expect.poll(() => onDevice(page)).toEqual(['/app/own']);
});

test("after a login's redirect, a server's error does not bring up the last user's page", async ({
  site,
  page,
}) => {
  const session = privateSite(site);
  session.body = '<form method="post" action="/login"><button>Log in</button></form>';
  site.app.post('/login', (_request, response) => response.redirect('/app/home'));
  await visit(page, `${site.url}/app/home`);
  await visit(page, `${site.url}/app/home`);
  session.before = (_request, response) => response.status(502).send('<h1>Bad gateway</h1>');

  await page.reload();
  await expect(page.getByRole('heading')).toHaveText('/app/home of ana');
  await page.getByRole('button').click();
  await expect(page.getByRole('heading')).toHaveText('Bad gateway');
});

test('pages that outlived their sign-out, as the worker stopped, are not served', async ({ site, page }) => {
  const session = privateSite(site, { shell: '', 'ignore-no-store': '' });
  await visit(page, `${site.url}/app/secret`);
  await page.evaluate(async () => {
    const [name] = await caches.keys();
    const requests = await (await caches.open(name)).keys();
    const responses = await Promise.all(requests.map((request) => caches.match(request)));
    await hf.user.signIn({ id: 'ben' });
    const cache = await caches.open(name);
    await Promise.all(requests.map((request, index) => cache.put(request, responses[index])));
  });
  site.cut();
  expect((await page.reload()).headers()['holdfast-page']).toBe('offline');

  site.restore();
  session.user = 'ben';
  await visit(page, `${site.url}/app/home`);
  expect(await onDevice(page)).toEqual(['/app/home']);
});

test('the answer to a form is not fetched again as a page', async ({ site, page }) => {
  const session = privateSite(site);
  session.body = '<form method="post" action="preview"><button>Preview</button></form>';
  await visit(page, `${site.url}/app/first`);
  await page.getByRole('button').click();
  await page.waitForURL('**/preview');
  await page.evaluate('ready.then(() => {})');
  // Pages are kept in the order of their reports.
  await visit(await page.context().newPage(), `${site.url}/app/last`);
  expect(site.arrivals('/app/preview').map(({ method }) => method)).toEqual(['POST']);
});

test('a page that was not kept is never announced as kept', async ({ site, page }) => {
  site.serve('/late.js', '');
  site.serve('/public', privateSite(site, { shell: '' }).html('/public'));
  await page.goto(`${site.url}/app/bank`);
  await expect.poll(() => heard(page)).toEqual([expect.stringContaining('no-store')]);
  await page.addScriptTag({ url: '/late.js' });
  await visit(await page.context().newPage(), `${site.url}/public`);
  await expect.poll(() => heard(page)).toEqual([expect.stringContaining('no-store'), 'kept /public']);
});

test("the shell honours a route's ignoreNoStore", async ({ site, page }) => {
  const routes = [{ match: '/app/open', cache: { strategy: 'network-first', ignoreNoStore: true } }];
  privateSite(site, { shell: '', config: { routes } });
  await visit(page, `${site.url}/app/open`);
  await page.goto(`${site.url}/app/closed`);
  await expect.poll(() => heard(page)).toEqual([expect.stringContaining('no-store')]);
  expect(await onDevice(page)).toEqual(['/app/open']);
});
