import {
  addNote,
  button,
  cards,
  connection,
  expect,
  forecast,
  notes,
  provoke,
  status,
  test,
} from './fixtures.js';

test('after one visit the dashboard reloads with the server gone, and sends its notes when it is back', async ({
  visit,
  demo,
}) => {
  const page = await visit();
  await demo.stop();
  await page.goto(`${demo.url}/?city=3143244`);
  await expect(cards(page)).toHaveText(
    ['Seattle', 'Oslo', 'Cape Town', 'Tokyo'].map((name) => new RegExp(`${name}.*\\d°.*Cached · \\d+ s old`)),
  );
  await expect(forecast(page).getByRole('listitem')).toHaveCount(7);
  await expect(page.getByText('The server is not answering at all')).toBeVisible();
  await addNote(page, 'Written with the server stopped');

  await demo.start();
  await expect(connection(page)).toContainText('Nothing is waiting');
  await expect(notes(page)).not.toContainText('Pending');
  expect(await demo.holds('notes')).toMatchObject([{ city: { name: 'Oslo' } }]);
});

test('the one-tag page has a scope of its own, and works with the server gone', async ({ visit, demo }) => {
  const page = await visit();
  await page.getByRole('link', { name: 'a plain page with one script tag' }).click();
  await expect(page.locator('#status')).toHaveText('Live from the server.');
  expect(await page.evaluate(() => navigator.serviceWorker.controller.scriptURL)).toContain(
    '/drop-in/holdfast.js',
  );
  await expect(page.getByText('This page is now stored')).toBeVisible();

  await demo.stop();
  await page.getByLabel('What is the sky doing?').fill('<b>Hail</b>');
  await button(page, 'Add').click();
  await expect(page.getByRole('listitem')).toHaveText('<b>Hail</b>Pending');
  await page.reload();
  await expect(page.locator('#status')).toHaveText(/Cached, \d+ s old/);
  await expect(page.getByRole('listitem')).toHaveText('<b>Hail</b>Pending');

  await demo.start();
  await expect(page.getByRole('listitem')).toHaveText([/<b>Hail<\/b>\d/]);
});

test('the app is installable, and offers a new version that takes over on request', async ({
  visit,
  demo,
  context,
}) => {
  const page = await visit();
  const session = await context.newCDPSession(page);
  expect(await session.send('Page.getAppManifest')).toMatchObject({
    errors: [],
    manifest: { name: 'Holdfast Weather' },
  });
  const { installabilityErrors } = await session.send('Page.getInstallabilityErrors');
  // A test's browser context is a private window, where no app can be installed.
  expect(installabilityErrors.filter(({ errorId }) => errorId !== 'in-incognito')).toEqual([]);

  await demo.deploy();
  await page.evaluate(async () => void (await (await navigator.serviceWorker.ready).update()));
  await Promise.all([page.waitForEvent('load'), button(page, 'Reload').click()]);
  await expect(cards(page)).toHaveCount(4);
  await expect(page.getByText('A new version is ready')).toHaveCount(0);
  expect(await page.evaluate(async () => (await navigator.serviceWorker.ready).waiting)).toBeNull();
});

test('the inspector lists the requests, and with its cache cleared a waiting note still shows', async ({
  visit,
}) => {
  const page = await visit();
  await provoke(page, 'Unreachable');
  const inspector = page.getByRole('region', { name: 'Holdfast inspector' });
  await inspector.getByRole('button').click();
  await expect(inspector).toContainText('/api/forecast/5809844');
  await inspector.getByRole('tab', { name: 'Cache' }).click();
  await inspector.getByRole('button', { name: 'Clear cache' }).click();
  await expect(inspector).not.toContainText('/api/me/notes');

  await page.reload();
  await expect(cards(page).first()).toContainText('Unavailable');
  await addNote(page, 'Still here');
  await expect(page.getByText('Your other notes will show')).toBeVisible();
});

test('a note written before the first login could reach the server arrives after it', async ({
  page,
  demo,
}) => {
  await demo.post('/control/network', { condition: 'unreachable' });
  await page.goto(demo.url);
  await expect(cards(page)).toHaveText(Array(4).fill(/No stored copy/));
  await page.getByLabel('New note').fill('Before any login');
  await button(page, 'Save note').click();
  await expect(status(page)).toContainText('1 change is waiting');

  await provoke(page, 'Normal');
  await button(page, 'Sign in again').click();
  await expect(connection(page)).toContainText('Nothing is waiting');
  await expect(notes(page)).toHaveText([/Before any login/]);
  expect(await demo.holds('notes')).toMatchObject([{ text: 'Before any login' }]);
});
