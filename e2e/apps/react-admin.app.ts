// biome-ignore-all lint/performance/useDomNodeTextContent: Only rendered text shows what is in sight.
import { expect, testOf } from './fixtures.js';
import { npmApp } from './npm-app.js';
import type { Person } from './person.js';

const test = testOf(
  npmApp({
    name: 'react-admin',
    tag: 'data-shell data-status data-cache="/api/" data-outbox="/api/" data-adapters="rest"',
    database: {
      posts: [
        { id: 1, title: 'Apples', body: 'Red', authorId: 1 },
        { id: 2, title: 'Pears', body: 'Green', authorId: 2 },
        { id: 3, title: 'Plums', body: 'Blue', authorId: 1 },
      ],
      authors: [
        { id: 1, name: 'Editor' },
        { id: 2, name: 'Guest' },
      ],
    },
  }),
);

/** What a person does in react-admin's own screens. */
function adminOf(person: Person) {
  const { tab } = person;
  const typedIn = (name: string) => () =>
    tab.evaluate((name) => document.querySelector(`[name=${name}]`)?.value, name);
  const admin = {
    /** The table's rows, and then the line below it that counts them. */
    list: () =>
      tab.evaluate(() =>
        [...document.querySelectorAll('tbody tr, .MuiTablePagination-displayedRows')].map(({ innerText }) =>
          innerText.trim().replace(/\s+/g, ' '),
        ),
      ),
    shows: (name: string, value: string) => expect.poll(typedIn(name)).toBe(value),
    async edit(title: string) {
      await expect.poll(admin.list).toContainEqual(expect.stringContaining(title));
      await tab.evaluate(
        (title) => [...document.querySelectorAll('td')].find((cell) => cell.innerText === title).click(),
        title,
      );
      await admin.shows('title', title);
    },
    async create() {
      await person.press('a[href="#/posts/create"]');
      await admin.shows('title', '');
    },
    /** An edit is only sent once the offer to undo it has gone, and Escape takes that away. */
    async confirm(button: string, notice: string) {
      await person.press(`${button}:not([disabled])`);
      await expect.poll(person.screen).toContain(notice);
      await tab.evaluate(() => document.dispatchEvent(new KeyboardEvent('keydown', { key: 'Escape' })));
      await expect.poll(person.screen).not.toContain(notice);
    },
    async save(field: string, value: string, notice = 'Element updated') {
      await person.type(`[name=${field}]`, value);
      await admin.confirm('[type=submit]', notice);
    },
  };
  return admin;
}

const AT_FIRST = ['Apples Red Editor', 'Pears Green Guest', 'Plums Blue Editor', '1-3 of 3'];

async function visitAndGoOffline(person: Person, network) {
  const admin = adminOf(person);
  await person.visit('/');
  await expect.poll(admin.list).toEqual(AT_FIRST);
  await person.reload();
  await expect.poll(admin.list).toEqual(AT_FIRST);
  network.cut();
  await person.reload();
  await expect.poll(admin.list).toEqual(AT_FIRST);
  return admin;
}

test('react-admin creates, edits and deletes offline, and only the invalid write is left @firefox', async ({
  app,
  network,
  person,
}) => {
  const admin = await visitAndGoOffline(person, network);
  await admin.create();
  await admin.save('title', 'Figs', 'Element created');
  await admin.shows('title', 'Figs');
  await admin.save('body', 'Purple');
  await admin.edit('Apples');
  await admin.save('title', 'Quinces');
  await admin.edit('Quinces');
  await admin.save('body', 'Yellow');
  await admin.edit('Pears');
  await admin.confirm('.ra-delete-button', 'Element deleted');
  await expect.poll(person.leftOver).toHaveLength(5);
  await person.reload();
  const expected = ['Quinces Yellow Editor', 'Plums Blue Editor', 'Figs Purple', '1-3 of 3'];
  await expect.poll(admin.list).toEqual(expected);

  await admin.edit('Plums');
  await admin.save('title', '');
  await expect.poll(person.leftOver).toHaveLength(6);
  // Without a list on the screen, nothing reads it again while the server is there.
  await admin.create();
  network.restore();
  await expect.poll(person.leftOver).toEqual(['failed status']);
  await expect.poll(person.status).toMatch(/1 change needs you.*A post needs a title/s);
  expect(app.db().posts).toEqual([
    { id: 1, title: 'Quinces', body: 'Yellow', authorId: 1 },
    { id: 3, title: 'Plums', body: 'Blue', authorId: 1 },
    { id: 4, title: 'Figs', body: 'Purple' },
  ]);

  network.cut();
  await person.press('a[href="#/posts"]');
  await person.reload();
  await expect.poll(admin.list).toEqual(expected);
  expect(await person.errors()).toEqual([]);
});

test("react-admin goes on editing a new record at its temporary id's address once it is delivered", async ({
  app,
  network,
  person,
}) => {
  const admin = await visitAndGoOffline(person, network);
  await admin.create();
  await admin.save('title', 'Figs', 'Element created');
  network.restore();
  await expect.poll(person.leftOver).toEqual([]);

  await fetch(`${network.url}/api/posts/4`, {
    method: 'PATCH',
    headers: { 'Content-Type': 'application/json' },
    body: '{"body":"Ripe"}',
  });
  await person.press('[aria-label=Refresh]');
  await admin.shows('body', 'Ripe');
  await admin.save('title', 'Dates');
  await expect.poll(() => app.db().posts.slice(3)).toEqual([{ id: 4, title: 'Dates', body: 'Ripe' }]);
  expect(await person.errors()).toEqual([]);
});
