import { expect, testOf } from './fixtures.js';
import { failToLogIn, pressFor, queueTasks, tasksApp, untilOnlyInvalidIsLeft } from './tasks-app.js';

const test = testOf(tasksApp('turbo'));

const PAGE_OF_TASKS = /^To home To about\s+All tasks\s+Sweep\s*$/;

test('Turbo offline gets a page, a frame and a stream of one URL, each in its place', async ({
  network,
  person,
}) => {
  const isStored = (path: string) =>
    person.tab.evaluate(
      async (path) => (await (await Holdfast.ready).cache.entries()).some(({ url }) => url.endsWith(path)),
      path,
    );
  await person.visit('/');
  // Turbo prefetches the link under the pointer.
  await person.tab.evaluate("document.querySelector('#about').dispatchEvent(new MouseEvent('mouseenter'))");
  await expect.poll(() => isStored('/about')).toBe(true);
  await pressFor(person, '#load', /Framed\s+Sweep/);
  await pressFor(person, '#stream', /Streamed\s+Sweep/);
  network.cut();
  await person.open('/tasks');
  expect(await person.screen()).toContain('not available offline');

  await person.open('/');
  network.restore();
  await pressFor(person, '#page', PAGE_OF_TASKS);
  await person.untilKept();
  network.cut();
  await person.reload();
  expect(await person.screen()).toMatch(PAGE_OF_TASKS);
  await person.tab.evaluate('void (window.isSameDocument = true)');
  await pressFor(person, '#about', /About\s*$/);
  // Turbo has never fetched this page.
  await pressFor(person, '#home', 'Not loaded');
  await pressFor(person, '#load', /Framed\s+Sweep/);
  await pressFor(person, '#stream', /Streamed\s+Sweep/);
  await pressFor(person, '#page', PAGE_OF_TASKS);
  expect([await person.tab.evaluate('window.isSameDocument'), await person.errors()]).toEqual([true, []]);
});

test('Turbo queues the forms of Drive, frames and streams, and only the invalid one is left @firefox', async ({
  app,
  network,
  person,
}) => {
  await person.visit('/');
  network.cut();
  await person.reload();
  await queueTasks(person, [
    ['#drive', 'Paint'],
    ['#drive', ''],
    ['#framed', 'Mend'],
    ['#streamed', 'Dust'],
  ]);
  expect(await person.errors()).toEqual([]);
  await failToLogIn(person, 'turbo:fetch-request-error');

  network.restore();
  await untilOnlyInvalidIsLeft(person);
  expect([app.db().tasks, network.posts('/enter')]).toEqual([['Sweep', 'Paint', 'Mend', 'Dust'], []]);
});
