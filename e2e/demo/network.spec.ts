import { addNote, button, cards, connection, expect, notes, provoke, status, test } from './fixtures.js';

test('a flaky server gets each note once, and a slow one leaves cached cards', async ({ visit, demo }) => {
  const page = await visit();
  await provoke(page, 'Flaky');
  for (const text of ['One', 'Two']) await addNote(page, text);
  await provoke(page, 'Normal');
  await expect(notes(page).filter({ hasNotText: 'Pending' })).toHaveText([/Two/, /One/]);
  expect(await demo.holds('notes')).toMatchObject([{ text: 'One' }, { text: 'Two' }]);

  await expect(cards(page).first()).toContainText('Live');
  await provoke(page, 'Slow');
  await expect(cards(page).first()).toContainText('Cached');
});

test('two tabs show one budget, and wait for it instead of earning a 429', async ({ visit, context }) => {
  const other = await visit();
  const page = await visit();
  const statuses = [];
  context.on('response', (response) => {
    // Only the worker's own requests are the server's answers.
    if (response.request().serviceWorker()) statuses.push(response.status());
  });

  await provoke(page, 'Rate-limited');
  for (const tab of [page, other])
    await expect(tab.getByRole('region', { name: 'Budget' })).toContainText('of 10 left');
  await button(page, 'Refresh all').click();
  await other.bringToFront();
  await button(other, 'Refresh all').click();
  for (const tab of [page, other]) {
    await expect(tab.getByRole('region', { name: 'Budget' })).toContainText(/0 of 10 left.*\d waiting/);
  }
  await expect.poll(() => statuses.length).toBeGreaterThanOrEqual(10);
  expect(statuses).not.toContain(429);
});

test('one tab polls a forecast for both', async ({ visit, context }) => {
  await context.clock.install();
  const tabs = [await visit(), await visit()];
  const asked = [];
  context.on('request', (request) => {
    if (request.url().endsWith('/forecast/1850147') && !request.serviceWorker())
      asked.push(request.frame().page());
  });

  await context.clock.fastForward('01:10');
  for (const tab of tabs) await expect(cards(tab).last()).toContainText(/Live · \d+ s ago/);
  expect(asked).toHaveLength(1);
});

test('an expired token is renewed unseen, and an expired login pauses writes until the next', async ({
  visit,
  demo,
}) => {
  const page = await visit();
  await provoke(page, 'Expire the token');
  await addNote(page, 'With a renewed token');
  await expect(notes(page)).not.toContainText('Pending');
  await expect(page.getByRole('alert')).toHaveCount(0);

  await provoke(page, 'Unreachable');
  await addNote(page, 'Waits for a login');
  await provoke(page, 'Expire the login');
  await provoke(page, 'Normal');
  await expect(status(page)).toContainText('Sign in again to continue');
  await button(page, 'Sign in again').click();
  await expect(connection(page)).toContainText('Nothing is waiting');
  await expect(page.getByRole('alert')).toHaveCount(0);
  expect(await demo.holds('notes')).toHaveLength(2);
});
