import { dropInPage, expect, readOutbox, test } from '../harness/index.js';
import { expectHeading, form, load, logIn, SAVED, save, serveMembersSite, submit } from './form-kit.js';
import { fates, flush, list, scriptApi, serveOutbox, writesAt } from './kit.js';

test("a form's files arrive byte for byte", async ({ site, open }) => {
  serveOutbox(site);
  scriptApi(site);
  const page = await open();
  const files = [
    {
      name: 'snø.bin',
      mimeType: 'image/png',
      buffer: Buffer.from(Array.from({ length: 2e6 }, (_, n) => n % 257)),
    },
    { name: 'lines.txt', mimeType: 'text/plain', buffer: Buffer.from('a\r\n--\nb\r') },
  ];
  await page.evaluate(
    (html) => document.body.insertAdjacentHTML('beforeend', html),
    form('/api/notes', '<input type="file" name="files" multiple>', 'enctype="multipart/form-data"'),
  );
  await page.setInputFiles('[type=file]', files);
  site.cut();
  await save(page);
  await expectHeading(page, SAVED);
  site.restore();
  await expectHeading(page, 'Sent');

  const [{ body, headers }, ...repeats] = writesAt(site);
  const arrived = (await new Response(body, { headers }).formData()).getAll('files') as File[];
  expect([arrived.map(({ name }) => name), repeats]).toEqual([['snø.bin', 'lines.txt'], []]);
  for (const [index, file] of arrived.entries())
    expect(files[index].buffer.equals(Buffer.from(await file.arrayBuffer()))).toBe(true);
});

const LAYOUTS = {
  'its own page': { prefix: '/notes/', path: '/notes/new', action: '' },
  'a script that serves every page': {
    prefix: '/index.php',
    path: '/index.php?action=edit',
    action: '/index.php?action=submit',
  },
};

for (const [name, { prefix, path, action }] of Object.entries(LAYOUTS)) {
  test(`a form that posts to ${name} can be used again and again offline`, async ({ site, page }) => {
    const saved = [];
    site.app.use(prefix, ({ method, body }, response) => {
      if (method !== 'POST')
        return response.send(dropInPage({ shell: '', cache: prefix, outbox: prefix }) + form(action));
      saved.push(`${body}`);
      response.redirect(path);
    });
    await load(page, site.url + path);
    await save(page);
    await page.evaluate('ready.then(() => {})');
    await expect.poll(() => page.evaluate('caches.match(location.href).then(Boolean)')).toBe(true);

    site.cut();
    for (const text of ['tea', 'jam']) {
      await page.fill('[name=text]', text);
      await save(page);
      await expectHeading(page, SAVED);
      await page.getByRole('link', { name: 'Go back' }).click();
      await expect(page).toHaveURL(site.url + path);
    }
    site.restore();
    await expect.poll(() => readOutbox(page)).toEqual([]);
    expect(saved).toEqual(['text=milk', 'text=tea', 'text=jam']);
  });
}

test('a login or logout form is never stored', async ({ site, open }) => {
  site.worker({ routes: [{ match: '/', outbox: true }] });
  const watcher = await open();
  const actions = [
    '/accounts/login/',
    '/users/sign_in',
    '/session',
    '/index.php?title=Special:UserLogin',
    '/logout',
  ];
  const page = await open();
  for (const action of actions) {
    site.restore();
    await load(page, site.url);
    site.cut();
    await submit(page, form(action, '<input type="password" name="password" value="hunter2">'));
    expect(await list(watcher), action).toEqual([]);
  }
});

test('a form that meets the login is paused, and goes on for the same user only', async ({
  site,
  page,
  context,
}) => {
  const members = serveMembersSite(site);
  await logIn(page, site, 'ann');
  site.cut();
  await save(page);
  members.session++;
  site.restore();
  await expect(page.locator('main')).toContainText('You have been signed out');

  const other = await context.newPage();
  await logIn(other, site, 'bob');
  await flush(other);
  await save(other);
  await other.evaluate('ready.then(() => {})');
  expect([members.saved, await fates(other)]).toEqual([['milk by bob'], []]);
  await page.reload();
  await expectHeading(page, 'Nothing is waiting here');
  await page.close();

  await logIn(other, site, 'ann');
  await expect.poll(() => members.saved).toEqual(['milk by bob', 'milk by ann']);
  await expect.poll(() => fates(other)).toEqual([]);
});

test('where pages name no user, a form that met the login goes on after one', async ({ site, page }) => {
  const members = serveMembersSite(site, { named: false });
  await logIn(page, site, 'ann');
  site.cut();
  await save(page);
  members.session++;
  site.restore();
  await expect(page.locator('main')).toContainText('You have been signed out');
  await logIn(page, site, 'ann');
  await expect.poll(() => fates(page)).toEqual([]);
  expect(members.saved).toEqual(['milk by ann']);
});
