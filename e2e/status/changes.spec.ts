import { readFile } from 'node:fs/promises';
import { expect, readOutbox, test } from '../harness/index.js';
import { button, changes, element, form, markup, refuseWrites, replay, serveApp, summary } from './kit.js';

test("a refused form shows the server's sentence and what was typed, and can be sent again", async ({
  site,
  open,
  context,
}) => {
  await context.grantPermissions(['clipboard-read', 'clipboard-write']);
  serveApp(site);
  const accept = refuseWrites(site, (_request, response) =>
    response
      .status(422)
      .send(`<h1>Add group</h1><div><ul class="errorlist"><li>Group with this Name already exists.</li></ul>
      <label for="id_title">Name:</label><input id="id_title" name="title"></div>`),
  );
  const page = await open();
  await replay(site, page, form({ title: 'Éditeurs <b>&</b>\nsecond line', _save: 'Save' }));

  await expect(summary(page)).toHaveText('1 change needs you.');
  await expect(element(page).locator('[part=problems]')).toHaveText(
    'Name: Group with this Name already exists.',
  );
  await expect(element(page).locator('[part=problems]')).toBeInViewport({ ratio: 1 });
  await expect(element(page).getByRole('link', { name: 'Open its page' })).toHaveAttribute(
    'href',
    `${site.url}/`,
  );
  await button(page, 'Copy: Name').click();
  await expect(changes(page)).toContainText('Copied.');
  expect(await page.evaluate(() => navigator.clipboard.readText())).toBe('Éditeurs <b>&</b>\nsecond line');

  accept();
  await button(page, 'Send again').click();
  await expect(element(page)).toBeHidden();
  await expect.poll(() => readOutbox(page)).toEqual([]);
  expect(site.arrivals('/api/')).toHaveLength(2);
});

test('an attached file comes back byte for byte, and discarding asks first', async ({ site, open }) => {
  serveApp(site);
  refuseWrites(site, (_request, response) =>
    response.status(400).json({ message: 'The photo is too dark.' }),
  );
  const page = await open();
  await page.evaluate(`window.data = new FormData();
    data.append('caption', 'Harbour');
    data.append('photo', new File([new Uint8Array([0, 255, 13, 10])], 'harbour.png', { type: 'image/png' }));
    data.append('none', new File([], ''));`);
  await replay(site, page, 'data');
  await expect(element(page).getByText('The photo is too dark.', { exact: true })).toBeVisible();
  await expect(element(page).getByText('Harbour', { exact: true })).toBeVisible();

  const downloading = page.waitForEvent('download');
  await element(page).getByRole('button', { name: 'Download' }).click();
  const download = await downloading;
  expect(download.suggestedFilename()).toBe('harbour.png');
  expect([...(await readFile(await download.path()))]).toEqual([0, 255, 13, 10]);

  await button(page, 'Discard').click();
  await button(page, 'Cancel').click();
  expect(await readOutbox(page)).toHaveLength(1);
  await button(page, 'Discard').click();
  await button(page, 'Yes, discard').click();
  await expect(element(page)).toBeHidden();
  expect(await readOutbox(page)).toEqual([]);
});

test('sending a change that may be saved already warns that it could happen twice', async ({
  site,
  open,
}) => {
  const routes = [{ match: '/api/', outbox: { maxFailures: 1 } }];
  serveApp(site, { tag: `data-status data-config='${JSON.stringify({ routes })}'` });
  const accept = refuseWrites(site, (_request, response) => response.sendStatus(500));
  const page = await open();
  await replay(site, page, "'Pay the plumber'");

  await button(page, 'Send again').click();
  await expect(changes(page)).toContainText('could do it twice');
  expect(await readOutbox(page)).toMatchObject([{ state: 'failed' }]);
  accept();
  await button(page, 'Yes, send again').click();
  await expect.poll(() => readOutbox(page)).toEqual([]);
});

test('a paused change asks for a sign-in, and another user sees nothing of it', async ({ site, open }) => {
  serveApp(site, { tag: 'data-status data-user="ann"' });
  const accept = refuseWrites(site, (_request, response) => response.sendStatus(401));
  const page = await open();
  await replay(site, page, "'Private note'");
  await expect(summary(page)).toHaveText('1 change is waiting to be sent. Sign in again to continue.');
  await page.reload();
  await expect(changes(page)).toContainText('Private note');

  await page.evaluate(() => hf.user.signIn({ id: 'bob' }));
  await expect(element(page)).toBeHidden();
  expect(await markup(page)).not.toContain('Private note');

  accept();
  await page.evaluate(() => hf.user.signIn({ id: 'ann' }));
  await expect.poll(() => readOutbox(page)).toEqual([]);
  await expect(element(page)).toBeHidden();
});

test('nothing in an answer runs or loads, and no secret is shown even if the server repeats it', async ({
  site,
  open,
}) => {
  serveApp(site, { body: '<input type="password" name="kennwort" aria-label="Kennwort">' });
  refuseWrites(site, (request, response) => {
    const sent = [...new URLSearchParams(`${request.body}`).values()].join(' and ');
    response
      .status(400)
      .send(`<base href="/loaded/"><link rel="stylesheet" href="/loaded/css"><style>p { color: red }</style>
      <script>document.title = 'ran'</script><img src="/loaded/image" onerror="document.title = 'ran'">
      <p role="alert" style="background: url(/loaded/background)">Refused ${sent}.</p><iframe src="/loaded/frame"></iframe>`);
  });
  const page = await open();
  await page.getByLabel('Kennwort').fill('offen sesam');
  await page.getByLabel('Kennwort').blur();
  const typed = '<img src="/loaded/typed">';
  await replay(
    site,
    page,
    form({ user: 'ann', kennwort: 'offen sesam', password: 'a<b>hunter2', _token: 'tk93', typed }),
  );

  await expect(element(page).locator('[part=problems]')).toHaveText(
    'Refused ann and ••• and ••• and ••• and .',
  );
  await expect(element(page).getByText(typed)).toBeVisible();
  expect(await markup(page)).not.toMatch(/sesam|hunter2|tk93|<(img|script|iframe|link|style)/);
  expect(await page.title()).toBe('App');
  expect(await page.evaluate('violations')).toEqual([]);
  expect(site.arrivals('/loaded')).toEqual([]);

  // An older worker cannot give the body. The secrets are then unknown, so the answer is withheld too.
  await button(page, 'Hide').click();
  await page.evaluate(() => Object.assign(hf.outbox, { body: () => Promise.reject({ code: 'protocol' }) }));
  await button(page, '1: Show details').click();
  await expect(changes(page)).toContainText('cannot be shown right now');
  expect(await markup(page)).not.toContain('Refused');
});
