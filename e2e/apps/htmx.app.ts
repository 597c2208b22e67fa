import { expect, testOf } from './fixtures.js';
import { failToLogIn, pressFor, queueTasks, tasksApp, untilOnlyInvalidIsLeft } from './tasks-app.js';

const VERSIONS = [
  { version: 2, library: 'htmx.org', failure: 'htmx:sendError' },
  { version: 4, library: 'htmx-4', failure: 'htmx:error' },
];
/** The list stands alone where the words "Not loaded" were. */
const HOME_WITH_LIST = /^To home To about\s+Home\s+Load\s+Sweep\s+Add/;
const PAGE_OF_TASKS = /^To home To about\s+All tasks\s+Sweep\s*$/;

for (const { version, library, failure } of VERSIONS) {
  const test = testOf(tasksApp('htmx', { HTMX: library }));

  test(`htmx ${version} offline gets a page for a page and a fragment for a fragment`, async ({
    network,
    person,
  }) => {
    await person.visit('/');
    await pressFor(person, '#load', HOME_WITH_LIST);
    await person.untilKept();
    await person.visit('/about');
    // With no Vary, the browser's own cache would now give the fragment.
    await person.go(-1);
    expect(await person.screen()).toMatch(/^To home To about.*Sweep/s);

    network.cut();
    await person.open('/tasks');
    expect(await person.screen()).toMatch(PAGE_OF_TASKS);
    // This page was only ever opened by the browser itself.
    await pressFor(person, '#home', 'Not loaded');
    await expect.poll(() => person.tab.evaluate('document.readyState')).toBe('complete');
    await pressFor(person, '#load', HOME_WITH_LIST);
    await person.tab.evaluate("sessionStorage.removeItem('htmx-history-cache'), history.back()");
    await expect.poll(person.screen).toContain('Not loaded');
    expect(await person.errors()).toEqual([]);
  });

  test(`htmx ${version} queues writes and swaps nothing, and only the invalid one is left @firefox`, async ({
    app,
    network,
    person,
  }) => {
    await person.visit('/');
    network.cut();
    await person.reload();
    await queueTasks(person, [
      ['[hx-post="/tasks"]', 'Paint'],
      ['[hx-post="/tasks"]', ''],
      ['#boosted', 'Mend'],
    ]);
    expect(await person.errors()).toEqual([]);
    await failToLogIn(person, failure);

    network.restore();
    await untilOnlyInvalidIsLeft(person);
    expect([app.db().tasks, network.posts('/enter')]).toEqual([['Sweep', 'Paint', 'Mend'], []]);
  });
}
