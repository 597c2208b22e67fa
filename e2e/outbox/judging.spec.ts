import { expect, test } from '../harness/index.js';
import { expectHeading, form, LOGIN_FORM, queueForm, SAVED, submit, wholePage } from './form-kit.js';
import {
  bodiesAt,
  fates,
  flush,
  list,
  QUICK,
  queue,
  result,
  scriptApi,
  serveOutbox,
  writesAt,
} from './kit.js';

const JSON_TYPE = { headers: { 'Content-Type': 'application/json' } };
const HOME = wholePage('<h1>Welcome</h1><script src="/app.js"></script>');
const FORM_AGAIN = wholePage(form('', '<ul class="errorlist"><li>That name is taken.</li></ul>'));

const says =
  (body, type = 'html') =>
  (_, response) =>
    response.type(type).send(body);
const goesTo =
  (url, status = 302) =>
  (_, response) =>
    response.redirect(status, url);
const left = async (page) =>
  Object.fromEntries((await list(page)).map(({ url, reason }) => [url.split('/').pop(), reason]));

test("a JSON write that gets the host's home page is unconfirmed, and one that gets a bare OK is delivered", async ({
  site,
  open,
}) => {
  serveOutbox(site);
  const replies = {
    home: says(HOME),
    headless: says('<nav>Menu</nav><h1>Welcome</h1>'),
    redirected: goesTo('/home'),
    ok: says('OK'),
    empty: says(''),
    json: says('{"id":1}', 'json'),
  };
  scriptApi(site, ...Object.values(replies));
  site.serve('/home', HOME);
  const page = await open();
  site.cut();
  for (const name of Object.keys(replies)) await queue(page, `/api/${name}`, '{}', JSON_TYPE);
  site.restore();
  await flush(page);
  expect(await left(page)).toEqual({
    home: 'unconfirmed',
    headless: 'unconfirmed',
    redirected: 'unconfirmed',
  });
  expect(await result(page, (await list(page))[0].id)).toEqual({ status: 200, text: HOME });
  await flush(await open());
  expect(writesAt(site)).toHaveLength(6);
});

test('a redirect that only corrects the address leaves a POST unconfirmed, unless it kept the method', async ({
  site,
  open,
}) => {
  serveOutbox(site);
  site.app.all('/api/:status', (request, response) => {
    if (!request.path.endsWith('/'))
      return response.redirect(Number(request.params.status), `${request.path}/`);
    if (request.method === 'GET') return response.json([]);
    response.status(request.params.status === '307' ? 201 : 204).end();
  });
  const page = await open();
  site.cut();
  for (const status of [301, 302, 307, 308]) await queue(page, `/api/${status}`, '{}', JSON_TYPE);
  site.restore();
  await flush(page);
  expect(await left(page)).toEqual({ 301: 'unconfirmed', 302: 'unconfirmed' });
});

test('a form that comes back with an error is kept with that error and with what was typed', async ({
  site,
  open,
}) => {
  serveOutbox(site);
  scriptApi(site, says(FORM_AGAIN), says(FORM_AGAIN), says(wholePage(form(''))));
  const [page, watcher] = [await open(), await open()];
  site.cut();
  await submit(page, form('/api/browser'));
  await watcher.evaluate(async () => {
    for (const name of ['script', 'silent'])
      await fetch(`/api/${name}`, { method: 'POST', body: new URLSearchParams({ text: 'tea' }) });
  });
  site.restore();
  await flush(watcher);
  expect(await left(watcher)).toEqual({ browser: 'rejected', script: 'rejected', silent: 'unconfirmed' });
  const [{ id }] = await list(watcher);
  expect((await result(watcher, id)).text).toContain('That name is taken.');
  expect(await watcher.evaluate(async (id) => (await hf.outbox.body(id)).text(), id)).toBe('text=milk');
  await expectHeading(page, 'Not saved by the site');
  expect(writesAt(site)).toHaveLength(3);
});

test('a replayed form that redirects to a page of the site is delivered', async ({ site, open }) => {
  serveOutbox(site);
  scriptApi(site, goesTo('/list'), goesTo('/list?page=2', 303));
  site.serve('/list', wholePage(`<h1>Notes</h1>${form('/api/notes')}`));
  const [first, second, watcher] = [await open(), await open(), await open()];
  site.cut();
  for (const page of [first, second]) await queueForm(page, form('/api/notes'));
  site.restore();
  await flush(watcher);
  expect([await fates(watcher), writesAt(site).length]).toEqual([[], 2]);
});

for (const [name, options] of Object.entries({ 'any page': {}, 'a named page': { redirectsTo: '/list' } })) {
  test(`a form whose first attempt outlasts the wait and redirects to ${name} is delivered once`, async ({
    site,
    open,
  }) => {
    serveOutbox(site, { waitMs: 100, ...options });
    const api = scriptApi(site, 'hang');
    site.serve('/list', wholePage('<h1>Notes</h1>'));
    const [page, watcher] = [await open(), await open()];
    await submit(page, form('/api/notes'));
    await expect.poll(() => api.hung).toHaveLength(1);
    api.hung[0].redirect('/list');
    await expect.poll(() => fates(watcher)).toEqual([]);
    await expectHeading(page, 'Sent');
    expect(bodiesAt(site)).toEqual(['text=milk']);
  });
}

test('a slow first attempt that ends at the login is paused, not delivered', async ({ site, open }) => {
  serveOutbox(site, { waitMs: 100 });
  const api = scriptApi(site, 'hang');
  site.app.use('/api', goesTo('/login'));
  site.app.get('/login', says(wholePage(LOGIN_FORM)));
  const [page, watcher] = [await open(), await open()];
  await submit(page, form('/api/notes'));
  await expect.poll(() => api.hung).toHaveLength(1);
  api.hung[0].redirect('/login');
  await expect.poll(() => fates(watcher)).toEqual(['paused: unauthorized']);
  await expect(page.locator('main')).toContainText('You have been signed out');
});

test('a replayed form that the site takes and sends on to another origin is not sent again', async ({
  site,
  otherSite,
  open,
}) => {
  serveOutbox(site, QUICK);
  scriptApi(site).otherwise = goesTo(`${otherSite.url}/pay`, 303);
  const [page, watcher] = [await open(), await open()];
  site.cut();
  await submit(page, form('/api/orders'));
  await expectHeading(page, SAVED);
  await flush(watcher);
  site.restore();
  await expect.poll(() => fates(watcher)).toEqual(['failed: unconfirmed']);
  expect(bodiesAt(site)).toEqual(['text=milk']);
  await expectHeading(page, 'Sent, but not confirmed');
});
