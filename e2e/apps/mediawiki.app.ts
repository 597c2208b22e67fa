import { expect, NO_COPY, RECEIPT, testOf } from './fixtures.js';
import { logIn, mediawiki } from './mediawiki.js';
import type { Person } from './person.js';

const test = testOf(mediawiki);

const editor = (title: string) => `/index.php?title=${title}&action=edit`;
const SEEDED = ['Maintenance script|Oslo|A city', 'Maintenance script|Bergen|A town'];

async function edit(person: Person, title: string, text: string, button = '#wpSave') {
  await person.open(editor(title));
  await person.submit({ wpTextbox1: text }, button);
}

test.beforeEach(async ({ app, person }) => {
  await app.edit('Oslo', 'A city');
  await app.edit('Bergen', 'A town');
  await logIn(person);
  await person.visit('/index.php/Oslo', ...['Oslo', 'Bergen', 'Narvik'].map(editor));
});

test('edits made offline arrive once, and a conflict stays in sight', async ({ app, network, person }) => {
  network.cut();
  await person.open('/index.php/Oslo');
  expect(await person.screen()).toContain('A city');
  // The skin's style sheet comes from load.php, and puts the sidebar beside the text.
  expect(await person.tab.evaluate("getComputedStyle(document.getElementById('mw-panel')).position")).toBe(
    'absolute',
  );
  await person.open('/index.php/Bergen');
  expect(await person.screen()).toContain(NO_COPY);
  for (const [title, text] of [
    ['Oslo', 'The capital'],
    ['Bergen', 'Rain all year'],
    ['Narvik', 'Snø og malm'],
  ]) {
    await edit(person, title, text);
    expect(await person.screen()).toContain(RECEIPT);
  }
  await person.open('/index.php/Oslo');
  await app.edit('Bergen', 'A port');
  network.restore();

  const revisions = [
    ...SEEDED,
    'Maintenance script|Bergen|A port',
    'Ana|Oslo|The capital',
    'Ana|Narvik|Snø og malm',
  ];
  await expect.poll(app.revisions).toEqual(revisions);
  await expect.poll(person.status).toMatch(/1 change needs you.*Someone else has changed this page/s);
  await expect.poll(person.leftOver).toEqual(['failed rejected']);

  await edit(person, 'Oslo', 'On a fjord');
  expect(await person.screen()).toContain('On a fjord');
  expect(app.revisions()).toEqual([...revisions, 'Ana|Oslo|On a fjord']);
  expect(network.posts('action=submit')).toEqual([302, 200, 302, 302]);
});

test('an edit outlasts the session, and arrives under its author after the next login', async ({
  app,
  network,
  person,
}) => {
  network.cut();
  await edit(person, 'Oslo', 'The capital');
  await person.open('/index.php/Oslo');
  app.endSessions();
  network.restore();
  await expect.poll(person.status).toContain('Sign in again');
  expect(app.revisions()).toEqual(SEEDED);

  await logIn(person);
  await expect.poll(app.revisions).toEqual([...SEEDED, 'Ana|Oslo|The capital']);
  await expect.poll(person.leftOver).toEqual([]);
});

test('online, a preview is shown and leaves nothing; offline, a login is not queued', async ({
  app,
  network,
  person,
}) => {
  await edit(person, 'Oslo', 'A draft', '#wpPreview');
  expect(await person.screen()).toMatch(/only a preview.*A draft/s);
  expect([await person.leftOver(), app.revisions()]).toEqual([[], SEEDED]);

  app.endSessions();
  await person.open('/index.php?title=Special:UserLogin');
  expect(await person.leftOver()).toEqual([]);
  network.cut();
  await person.submit({ wpName: 'Ana', wpPassword: 'not-to-be-stored' }, '#wpLoginAttempt');
  expect(await person.screen()).not.toContain(RECEIPT);
  network.restore();
  await person.open('/index.php/Oslo');
  expect(await person.leftOver()).toEqual([]);
  expect(network.posts('UserLogin')).toEqual([302]);
});
