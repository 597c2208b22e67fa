import { expect, testOf } from './fixtures.js';
import { ERROR_RECORDER, type Person } from './person.js';
import { pressFor, tasksApp } from './tasks-app.js';

const test = testOf({
  ...tasksApp('turbo'),
  tagFor: (html) =>
    `${ERROR_RECORDER}<script src="/holdfast.js" data-shell data-status data-cache="/" data-outbox="/tasks"
      data-user="${html.match(/Signed in as \[(\w*)\]/)?.[1] ?? ''}"></script>`,
});

const userOfWorker = (person: Person) =>
  person.tab.evaluate(async () => (await (await Holdfast.ready).user.current()) ?? '');

async function switchTo(person: Person, user: string) {
  await person.type('[name=user]', user);
  await pressFor(person, '#switch', `Signed in as [${user}]`);
  await expect.poll(() => userOfWorker(person)).toBe(user);
}

/** Opens the site as Ana, and marks the document, which Turbo keeps from then on. */
async function startAsAna(person: Person) {
  await person.open('/account/as/ana');
  await person.untilKept();
  await person.tab.evaluate('void (window.isSameDocument = true)');
}

for (const users of [
  ['', 'ana'],
  ['ben', 'ana'],
  ['', 'ben', '', 'ben'],
])
  test(`Turbo goes from Ana to ${users.map((user) => user || 'nobody').join(', ')}, and offline shows only the last one's pages`, async ({
    network,
    person,
  }) => {
    await startAsAna(person);
    for (const user of users) await switchTo(person, user);
    await pressFor(person, '#profile', '/account/profile');
    await person.untilKept();
    expect(await person.tab.evaluate('window.isSameDocument')).toBe(true);
    expect(await person.tab.evaluate("document.querySelectorAll('holdfast-status').length")).toBe(1);

    network.cut();
    await person.reload();
    expect(await person.screen()).toContain(`Signed in as [${users.at(-1)}]`);
    await person.open('/account');
    expect(await person.screen()).toMatch(new RegExp(`as \\[${users.at(-1)}\\]|not available offline`));
    expect(await person.errors()).toEqual([]);
  });

test("Back to Turbo's own copy of the last user's page does not sign them in again", async ({ person }) => {
  await startAsAna(person);
  await pressFor(person, '#profile', '/account/profile');
  await pressFor(person, '#as-ben', 'Signed in as [ben]');
  await expect.poll(() => userOfWorker(person)).toBe('ben');
  await person.tab.evaluate('history.back()');
  await expect.poll(person.screen).toContain('Signed in as [ana]');
  const usersInTags = () =>
    [...document.querySelectorAll('script[src][data-user]')].map((tag) => tag.dataset.user);
  expect([await person.tab.evaluate(usersInTags), await userOfWorker(person)]).toEqual([['ben'], 'ben']);
});
