import {
  addNote,
  attachPhoto,
  button,
  cards,
  connection,
  editNote,
  expect,
  notes,
  provoke,
  status,
  test,
} from './fixtures.js';

const texts = (list) => list.map(({ text }) => text);

test('offline writes show at once in both tabs, survive a reload, and arrive in order', async ({
  visit,
  demo,
}) => {
  const other = await visit();
  const page = await visit();
  await provoke(page, 'Unreachable');

  await addNote(page, 'First note');
  await attachPhoto(page);
  await addNote(page, 'Second draft');
  await expect(notes(page).locator('img')).toHaveJSProperty('naturalWidth', 192);
  await editNote(page, 'Second draft', 'Second, edited');
  await editNote(page, 'Second, edited', 'Second, edited twice');
  await button(page, '°F').click();
  await expect(notes(other)).toHaveText([/Second, edited twice.*Pending/, /First note.*Pending/]);

  await page.reload();
  await expect(notes(page)).toHaveText([/icon-192.png.*edited twice.*Pending/, /First note.*Pending/]);
  await expect(button(page, '°F')).toHaveAttribute('aria-pressed', 'true');
  await expect(status(page)).toContainText('You are offline. 6 changes are waiting');

  await provoke(page, 'Normal');
  await expect(connection(other)).toContainText('Nothing is waiting');
  await expect(notes(other).filter({ hasNotText: 'Pending' })).toHaveCount(2);
  await expect(notes(other).locator('img[src^="/api/attachments/"]')).toHaveJSProperty('naturalWidth', 192);
  expect(texts(await demo.holds('notes'))).toEqual(['First note', 'Second, edited twice']);
  expect(await demo.holds('preferences')).toEqual({ unit: 'fahrenheit' });
});

test('a second tab follows online writes, text stays text, and each user has their own', async ({
  visit,
}) => {
  const other = await visit();
  const page = await visit();
  const markup = '<img src=x onerror=alert(1)> & "quotes"';
  await addNote(page, markup);
  await expect(notes(other)).toContainText(markup);
  await expect(notes(other).locator('img')).toHaveCount(0);

  await button(page, 'Sailor').click();
  await expect(cards(other)).toHaveText([/New York/, /Lisbon/, /Sydney/]);
  await other.goto(`${other.url()}?city=5809844`);
  await expect(other.getByText('No notes yet')).toBeVisible();

  await button(page, 'Hiker').click();
  await expect(notes(page)).toContainText(markup);
  page.once('dialog', (dialog) => dialog.accept());
  await button(page, 'Delete').click();
  await expect(other.getByText('No notes yet')).toBeVisible();
});

test('an edit that conflicts at once can be resolved either way', async ({ visit, demo }) => {
  await demo.waitForEveryAnswer();
  const page = await visit();
  await addNote(page, 'Calm');
  await expect(notes(page)).not.toContainText('Pending');
  for (const [choice, from, to, kept] of [
    ['Keep mine', 'Calm', 'Windy', 'Windy'],
    ['Keep theirs', 'Windy', 'Stormy', 'Windy (edited on another device)'],
  ]) {
    await provoke(page, 'Edit elsewhere');
    await editNote(page, from, to);
    await expect(page.getByRole('alert')).toContainText(`${from} (edited on another device)`);
    await button(page, choice).click();
    await expect(notes(page).filter({ hasNotText: 'Pending' }).locator('p')).toHaveText([kept]);
    expect(texts(await demo.holds('notes'))).toEqual([kept]);
  }
});

test('an offline edit of a note that was deleted elsewhere keeps its text until it is discarded', async ({
  visit,
  demo,
}) => {
  const page = await visit();
  await addNote(page, 'Calm');
  await expect(notes(page)).not.toContainText('Pending');
  await page.getByRole('button', { name: 'Edit', exact: true }).click();
  await page.getByLabel('Edit note').fill('Hard-won words');
  await demo.deleteNotes();
  await provoke(page, 'Unreachable');
  await button(page, 'Save changes').click();
  await expect(status(page)).toContainText('1 change is waiting');

  await provoke(page, 'Normal');
  await expect(status(page)).toContainText(/This note has been deleted.*Hard-won words/s);
  await button(page, 'Discard').click();
  await button(page, 'Yes, discard').click();
  await expect(connection(page)).toContainText('Nothing is waiting');
});

for (const [presses, kept] of [
  [['Keep mine'], 'Gale'],
  [['Keep theirs', 'Yes, discard'], 'Calm (edited on another device)'],
] as const) {
  test(`offline edits that conflict later are settled in the status element: ${presses[0]}`, async ({
    visit,
    demo,
  }) => {
    const page = await visit();
    await addNote(page, 'Calm');
    await expect(notes(page)).not.toContainText('Pending');
    await provoke(page, 'Unreachable');
    await provoke(page, 'Edit elsewhere');
    await editNote(page, 'Calm', 'Windy');
    await editNote(page, 'Windy', 'Gale');
    await expect(status(page)).toContainText('2 changes');

    await provoke(page, 'Normal');
    // The second edit builds on the first. It follows if that is kept, and is asked about in its turn if not.
    for (const mine of kept === 'Gale' ? ['Windy'] : ['Windy', 'Gale']) {
      await expect(status(page)).toContainText(
        new RegExp(`Yours${mine}.*TheirsCalm \\(edited on another device`, 's'),
      );
      for (const name of presses) await button(page, name).click();
    }
    await expect(connection(page)).toContainText('Nothing is waiting');
    await expect(notes(page).locator('p')).toHaveText(kept);
    expect(texts(await demo.holds('notes'))).toEqual([kept]);
  });
}
