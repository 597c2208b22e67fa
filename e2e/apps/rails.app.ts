import { expect, RECEIPT, testOf } from './fixtures.js';
import type { Person } from './person.js';
import { rails } from './rails.js';

const test = testOf(rails);

async function save(person: Person, path: string, title: string, shelf = '1') {
  await person.open(path);
  await person.submit({ 'book[title]': title, 'book[shelf_id]': shelf }, '[name=commit]');
}

for (const endsSession of [false, true]) {
  const when = endsSession ? 'under a new session and token' : 'once';
  test(`books saved offline arrive ${when}, and an invalid one stays in sight`, async ({
    app,
    network,
    person,
  }) => {
    await person.visit('/books', '/books/new', '/books/1/edit');
    network.cut();
    for (const [path, title, shelf] of [
      ['/books/new', 'Hunger'],
      ['/books/new', 'Misplaced', '9'],
      ['/books/1/edit', 'Pan'],
    ]) {
      await save(person, path, title, shelf);
      expect(await person.screen()).toContain(RECEIPT);
    }
    await person.open('/books');
    if (endsSession) await app.endSessions();
    network.restore();

    await expect.poll(app.titles).toEqual(['Pan', 'Hunger']);
    await expect.poll(person.status).toMatch(/1 change needs you.*Shelf must exist/s);
    await expect.poll(person.leftOver).toEqual([expect.stringMatching(/^failed/)]);
    await save(person, '/books/new', 'Victoria');
    expect(await person.screen()).toContain('Book was successfully created');
    expect(app.titles()).toEqual(['Pan', 'Hunger', 'Victoria']);
  });
}
