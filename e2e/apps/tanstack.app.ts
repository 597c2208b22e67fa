import { expect, testOf } from './fixtures.js';
import { npmApp } from './npm-app.js';

const test = testOf(
  npmApp({
    name: 'tanstack',
    tag: 'data-shell data-status data-cache="/api/" data-outbox="/api/" data-adapters="rest"',
    database: { tasks: [{ id: 1, title: 'Sweep', done: false }] },
  }),
);

test('TanStack Query with axios shows its offline writes, and only the invalid one is left @firefox', async ({
  app,
  network,
  person,
}) => {
  await person.visit('/');
  await expect.poll(person.screen).toContain('Sweep: open');
  await person.reload();
  await expect.poll(person.screen).toContain('Sweep: open');
  network.cut();
  await person.reload();
  await expect.poll(person.screen).toContain('Sweep: open');

  for (const title of ['Paint', '']) {
    await person.type('[name=title]', title);
    await person.press('[type=submit]');
    await expect.poll(person.screen).toContain(`Added "${title}"`);
  }
  await person.press('[name=Paint]');
  await expect.poll(person.screen).toContain('Paint: done');
  expect(await person.screen()).not.toContain('Error');
  await person.reload();
  await expect.poll(person.screen).toMatch(/Sweep: open\s+Paint: done/);

  network.restore();
  await expect.poll(person.status).toMatch(/1 change needs you.*A task needs a title/s);
  await expect.poll(person.leftOver).toEqual(['failed status']);
  expect(app.db().tasks).toEqual([
    { id: 1, title: 'Sweep', done: false },
    { id: 2, title: 'Paint', done: true },
  ]);
  expect(await person.errors()).toEqual([]);
});
