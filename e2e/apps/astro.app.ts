import { expect, NO_COPY } from './fixtures.js';
import { testOfFramework } from './frameworks/fixtures.js';
import { stepsOf } from './frameworks/guide.js';
import { frameworkScenario } from './frameworks/scenario.js';

const GUIDE = 'docs/guides/astro.md';
const steps = stepsOf(GUIDE, 'Set up');
const server = ['dist/server/entry.mjs'];
const test = testOfFramework({
  name: 'astro',
  steps: { ...steps, files: stepsOf(GUIDE, 'With logins').files },
  server,
});
const testWithoutRouter = testOfFramework({
  name: 'astro',
  variant: 'plain',
  steps: { ...steps, files: { ...steps.files, 'src/components/router.astro': '' } },
  server,
});

testWithoutRouter.describe('without ClientRouter', () => {
  frameworkScenario(testWithoutRouter, { formsLeavePage: true });
});

test.describe('with ClientRouter', () => {
  frameworkScenario(test);

  test('a queued form leaves the page in place and empty, wherever it posts to', async ({
    app,
    network,
    person,
  }) => {
    await person.visit('/');
    await person.sees('Home page');
    await person.goTo('Forms', 'More forms');
    await person.tab.evaluate('window.isSameDocument = true');
    network.cut();
    await person.queue('#endpoint', 'Paint');
    const typed = () => person.tab.evaluate('document.querySelector("#endpoint input").value');
    await expect.poll(typed).toBe('');
    await person.queue('#endpoint', 'Dust');

    network.restore();
    await expect.poll(person.leftOver).toEqual([]);
    expect(app.tasks()).toEqual(['Sweep', 'Paint', 'Dust']);
    await person.goTo('Tasks', 'Dust');
    expect(await person.tab.evaluate('window.isSameDocument')).toBe(true);
  });

  test('the page that answers a form opens offline at the address of its action', async ({
    network,
    person,
  }) => {
    await person.visit('/tasks');
    await person.sees('Sweep');
    await person.addTask('Paint');
    await person.sees(/Sweep.*Paint/s);
    expect(await person.tab.evaluate('location.search')).toBe('?_action=add');
    network.cut();
    await person.reload();
    await person.sees('The tasks');
  });

  test('a called action is queued and judged, and a logout is not queued', async ({
    app,
    network,
    person,
  }) => {
    await person.visit('/forms');
    await person.sees('More forms');
    network.cut();
    for (const title of ['Paint', 'Zq', 'Forbidden']) await person.queue('#call', title);
    await person.sees('Done: undefined');
    await person.tab.evaluate('window.isSameDocument = true');
    await person.press('#logout button');
    await expect(async () => expect(await person.tab.evaluate('window.isSameDocument')).toBeFalsy()).toPass({
      timeout: 30_000,
    });
    await person.open('/forms');

    network.restore();
    await expect.poll(person.leftOver).toEqual(['failed rejected', 'failed status']);
    await expect.poll(person.status).toMatch(/Title: That title is too short.*Zq/s);
    await expect.poll(person.status).toMatch(/Only the owner may add that.*Forbidden/s);
    expect(app.tasks()).toEqual(['Sweep', 'Paint']);
  });

  for (const [first, text] of [
    ['/archive', 'The archive'],
    ['/', 'Home page'],
  ])
    test(`in a tab that opened on ${first}, a logout by a form erases the pages of that user`, async ({
      network,
      person,
    }) => {
      await person.visit(first);
      await person.sees(text);
      await person.goTo('Account', 'Hello, nobody');
      await person.press('#enter button');
      await person.sees('Hello, ann');
      await person.goTo('Tasks', 'Sweep');
      await person.untilKept();
      await person.goTo('About', 'About us');
      await person.goTo('Account', 'Hello, ann');
      expect(await person.isKept('/tasks')).toBe(true);

      await person.press('#leave button');
      await expect.poll(() => person.isKept('/tasks')).toBe(false);
      network.cut();
      await person.pressLink('Tasks');
      await expect.poll(person.screen).toContain(NO_COPY);
    });

  test('offline, a server island shows its fallback, and is not queued', async ({ network, person }) => {
    await person.visit('/islands');
    await person.sees(/Small island counts 1.*Large island counts 1/s);
    network.cut();
    await person.reload();
    await person.sees(/Small island to come.*Large island to come/s);
    const asked = () =>
      person.tab.evaluate(() => performance.getEntriesByType('resource').map(({ name }) => name));
    await expect.poll(asked).toContainEqual(expect.stringMatching(/_server-islands\/\w+$/));
    expect(await person.leftOver()).toEqual([]);
  });

  test('on a caching route, server islands open offline with their page', async ({ network, person }) => {
    network.retag('data-shell data-cache="/_server-islands/" data-outbox="/"');
    await person.visit('/');
    await person.goTo('Islands', /Small island counts 1.*Large island counts 1/s);
    await person.untilKept();
    network.cut();
    await person.reload();
    await person.sees(/Small island counts 1.*Large island counts 1/s);
  });
});
