import { django, logIn } from './django.js';
import { expect, NO_COPY, RECEIPT, testOf } from './fixtures.js';
import type { Person } from './person.js';

const test = testOf(django);

const LIST = '/admin/auth/group/';
const ADD = `${LIST}add/`;
const EDITORS = `${LIST}1/change/`;

async function save(person: Person, path: string, name: string) {
  await person.open(path);
  await person.submit({ name }, '[name=_save]');
}

test.beforeEach(async ({ person }) => {
  await logIn(person, 'ana');
  await person.visit(LIST, ADD, EDITORS);
});

/** Adds two groups, edits one, and adds one whose name is taken. */
async function workOffline(person: Person) {
  await person.open('/admin/');
  expect(await person.screen()).toContain('Site administration');
  await person.follow('Groups');
  expect(await person.screen()).toContain('2 groups');
  for (const [path, name] of [
    [ADD, 'Alpha'],
    [ADD, 'Readers'],
    [ADD, 'Beta'],
    [EDITORS, 'Writers'],
  ]) {
    await person.open(path);
    const startedAt = Date.now();
    await person.submit({ name }, '[name=_save]');
    // A write that sat out the outbox's whole wait for an answer would take 8 s.
    expect(Date.now() - startedAt).toBeLessThan(7500);
    expect(await person.screen()).toContain(RECEIPT);
  }
  await person.follow('Go back');
  await expect.poll(person.status).toMatch(/You are offline.*4 changes are waiting/s);
}

async function expectOnlyTheDuplicateLeft({ app, person }) {
  const history = ['ana added Alpha', 'ana added Beta', 'ana changed Writers'];
  await expect.poll(app.history).toEqual(history);
  await expect.poll(person.status).toMatch(/1 change needs you.*Group with this Name already exists/s);
  await expect.poll(person.leftOver).toEqual(['failed rejected']);

  await save(person, ADD, 'Gamma');
  expect(await person.screen()).toContain('The group “Gamma” was added successfully');
  expect(app.history()).toEqual([...history, 'ana added Gamma']);
  expect(app.groups()).toEqual(['Alpha', 'Beta', 'Gamma', 'Readers', 'Writers']);
}

test('changes made offline arrive once, and a duplicate stays in sight @firefox', async ({
  app,
  network,
  person,
}) => {
  network.cut();
  await workOffline(person);
  network.restore();

  await expectOnlyTheDuplicateLeft({ app, person });
  expect(network.posts(LIST)).toEqual([302, 200, 302, 302, 302]);
});

test('changes outlast the session, and arrive after the next login @firefox', async ({
  app,
  network,
  person,
}) => {
  const token = () => person.tab.evaluate(() => /csrftoken=(\w+)/.exec(document.cookie)[1]);
  const oldToken = await token();
  network.cut();
  await workOffline(person);
  app.endSessions();
  network.restore();
  await expect.poll(person.status).toContain('Sign in again');
  expect(app.history()).toEqual([]);

  await logIn(person, 'ana');
  expect(await token()).not.toBe(oldToken);
  await expectOnlyTheDuplicateLeft({ app, person });
});

test("another user's login sends none of the first one's changes, and shows none of her pages", async ({
  app,
  network,
  person,
}) => {
  network.cut();
  await save(person, ADD, 'Alpha');
  await person.follow('Go back');
  app.endSessions();
  network.restore();

  await logIn(person, 'ben');
  await save(person, ADD, 'Gamma');
  expect(await person.leftOver()).toEqual([]);
  network.cut();
  await person.open(EDITORS);
  expect(await person.screen()).toContain(NO_COPY);

  network.restore();
  await person.open('/admin/');
  await person.follow('Log out');
  expect(app.history()).toEqual(['ben added Gamma']);
  await logIn(person, 'ana');
  await expect.poll(app.history).toEqual(['ben added Gamma', 'ana added Alpha']);
});

test('an edit of a group that has gone stays in sight, though Django redirects as after a save', async ({
  app,
  network,
  person,
}) => {
  network.cut();
  await save(person, EDITORS, 'Writers');
  await person.follow('Go back');
  app.removeGroup('Editors');
  network.restore();

  await expect.poll(person.status).toMatch(/1 change needs you.*Perhaps it was deleted.*Writers/s);
  expect([network.posts(LIST), app.groups()]).toEqual([[302], ['Readers']]);
});

test('Reload and Back on the receipt repeat nothing @firefox', async ({ app, network, person }) => {
  network.cut();
  await save(person, ADD, 'Alpha');
  await person.reload();
  expect(await person.screen()).toContain(RECEIPT);
  await person.go(-1);
  expect(await person.screen()).toContain('Add group');
  expect(await person.leftOver()).toHaveLength(1);
  await person.go(1);
  expect(await person.screen()).toContain(RECEIPT);

  network.restore();
  await expect.poll(person.screen).toMatch(/^Sent/);
  await person.reload();
  await person.follow('Go back');
  expect(await person.leftOver()).toEqual([]);
  expect([app.history(), network.posts(LIST)]).toEqual([['ana added Alpha'], [302]]);
});

test('a page that was never visited says so, and so does every page after a logout @firefox', async ({
  network,
  person,
}) => {
  network.cut();
  await person.open('/admin/');
  await person.follow('Users');
  expect(await person.screen()).toContain(NO_COPY);
  await person.follow('Go back');
  expect(await person.screen()).toContain('Site administration');

  network.restore();
  await person.follow('Log out');
  const onDevice = () =>
    person.tab.evaluate(async () => [
      ...(await (await Holdfast.ready).cache.entries()),
      ...(await caches.keys()),
    ]);
  await expect.poll(onDevice).toEqual([]);
  network.cut();
  for (const path of ['/admin/', LIST, ADD, EDITORS]) {
    await person.open(path);
    expect(await person.screen()).toContain(NO_COPY);
  }
});
