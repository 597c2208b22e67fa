import { expect, NO_COPY } from './fixtures.js';
import { testOfFramework } from './frameworks/fixtures.js';
import { stepsOf } from './frameworks/guide.js';
import { frameworkScenario } from './frameworks/scenario.js';

const GUIDE = 'docs/guides/sveltekit.md';
const steps = stepsOf(GUIDE, 'Set up');
const test = testOfFramework({ name: 'sveltekit', steps, server: ['build'] });
const testWithLogins = testOfFramework({
  name: 'sveltekit',
  variant: 'logins',
  steps: { ...steps, files: stepsOf(GUIDE, 'With logins').files },
  server: ['build'],
});

frameworkScenario(test);

test('named actions end as they would have online, and a logout is not queued', async ({
  app,
  network,
  person,
}) => {
  await person.visit('/forms');
  await person.sees('More forms');
  network.cut();
  const titles = ['Paint', 'Onward', 'Zq', 'Forbidden', 'Members'];
  for (const title of titles) await person.queue('#named', title);
  await person.press('#logout button');
  await expect.poll(person.screen).not.toContain('More forms');

  network.restore();
  await expect.poll(person.leftOver).toEqual(['failed rejected', 'failed status', 'paused unauthorized']);
  await expect.poll(person.status).toMatch(/Title: That title is too short.*Zq/s);
  await expect.poll(person.status).toMatch(/Only the owner may add that.*Forbidden/s);
  expect(app.tasks()).toEqual(['Sweep', 'Paint', 'Onward']);
});

test('a form without enhancement is judged by the page that answers it', async ({ app, network, person }) => {
  await person.visit('/tasks', '/forms');
  network.cut();
  for (const [path, form, title] of [
    ['/forms', '#plain', 'Paint'],
    ['/forms', '#plain', 'Zq'],
    ['/tasks', '#add', 'Dust'],
    ['/tasks', '#add', 'Xy'],
  ]) {
    await person.open(path);
    await person.type(`${form} [name=title]`, title);
    // This passes `use:enhance` by, as a press before the page is hydrated does.
    await person.tab.evaluate((form) => void setTimeout(() => document.querySelector(form).submit()), form);
    await expect.poll(person.screen).toContain('Saved on this device');
  }

  await person.open('/tasks');
  network.restore();
  await expect.poll(person.leftOver).toEqual(['failed rejected', 'failed rejected']);
  await expect.poll(person.status).toMatch(/too short.*Xy.*Title: That title is too short.*Zq/s);
  expect(app.tasks()).toEqual(['Sweep', 'Paint', 'Dust']);
});

test('remote forms and commands are queued, and a batch of queries is not', async ({
  app,
  network,
  person,
}) => {
  await person.visit('/remote');
  await person.sees('Sweep');
  network.cut();
  await person.queue('#form', 'Paint');
  await person.queue('#form', 'Zq');
  await person.queue('#command', 'Dust');
  await person.queue('#command', 'Xy');
  await person.sees(/Sweep.*Done: undefined/s);
  await person.press('#batch');
  await person.sees('Failed');

  network.restore();
  await expect.poll(person.leftOver).toEqual(['failed rejected', 'failed rejected']);
  await expect.poll(person.status).toMatch(/too short.*Xy.*Title: That title is too short.*Zq/s);
  expect(app.tasks()).toEqual(['Sweep', 'Paint', 'Dust']);
});

test('offline, Back shows the data of its own page, and a page that revalidates as it opens stays', async ({
  network,
  person,
}) => {
  await person.visit('/');
  await person.sees('Home page');
  for (const [link, text] of [
    ['First', 'This task is Sweep'],
    ['Second', 'This task is nothing'],
  ]) {
    await person.goTo(link, text);
    await person.untilKept();
  }

  network.cut();
  await person.tab.evaluate('history.back()');
  await person.sees(/This task is Sweep.*Checked again/s);
  expect(await person.tab.evaluate('location.pathname')).toBe('/tasks/0');
});

test('offline, a hover leaves the page alone, and a link to unkept code ends on the offline page', async ({
  network,
  person,
}) => {
  await person.visit('/tasks');
  await person.sees('Sweep');
  network.cut();
  await person.type('#add [name=title]', 'Half typed');
  await person.tab.evaluate(() => {
    const link = document.querySelector('a[href="/archive"]');
    link.dispatchEvent(new MouseEvent('mousedown', { bubbles: true }));
  });
  const preloads = () =>
    person.tab.evaluate(() => performance.getEntriesByType('resource').map(({ name }) => name));
  await expect.poll(preloads).toContainEqual(expect.stringContaining('/archive/__data.json'));
  await person.press('#add button');
  await expect.poll(person.status).toContain('1 change');
  await person.sees('The tasks');

  await person.pressLink('About');
  await expect.poll(person.screen).toContain(NO_COPY);
});

test('a page whose load fetches in the browser opens by a link, and outlives a queued action', async ({
  app,
  network,
  person,
}) => {
  await person.visit('/fetched');
  await person.sees('Fetched: Sweep');
  await person.goTo('Home', 'Home page');
  await person.untilKept();
  network.cut();
  await person.goTo('Fetched', 'Fetched: Sweep');
  await person.tab.evaluate('window.isBefore = true');
  await person.addTask('Paint');
  await expect(async () => expect(await person.tab.evaluate('window.isBefore')).toBeFalsy()).toPass({
    timeout: 30_000,
  });
  await person.sees('Fetched: Sweep');

  network.restore();
  await expect.poll(app.tasks).toEqual(['Sweep', 'Paint']);
});

test('with no shell, the page outlives a queued action too', async ({ app, network, person }) => {
  network.retag('data-outbox="/tasks" data-status');
  await person.open('/tasks');
  await person.sees('Sweep');
  await expect.poll(person.leftOver).toEqual([]);
  network.cut();
  await person.queue('#add', 'Paint');
  await person.queue('#add', 'Dust');
  await person.sees('The tasks');
  network.restore();
  await expect.poll(app.tasks).toEqual(['Sweep', 'Paint', 'Dust']);
});

test('with every route cached, no data outlives its build', async ({ app, network, person }) => {
  network.retag('data-shell data-cache="/" data-outbox="/" data-ignore-no-store data-user="7"');
  await person.visit('/');
  await person.sees('Home page');
  await person.goTo('Archive', 'Data of one');
  await person.untilKept();
  await app.deploy('two');
  await person.visit('/tasks');
  await person.sees('Code of two');

  network.cut();
  await person.goTo('Archive', /The archive.*Data of one.*Code of one/s);
});

test('a promise streams after a link, as without the tag', async ({ app, person }) => {
  await person.visit('/');
  await person.sees('Home page');
  await person.goTo('Slow', 'First part');
  expect(await person.screen()).not.toContain('Last part');
  await app.finishSlowPage();
  await person.sees('Last part');
});

testWithLogins('a logout by an action erases the pages of that user', async ({ network, person }) => {
  await person.visit('/account');
  await person.press('#enter button');
  await expect.poll(person.screen).toContain('Hello, ann');
  await person.visit('/tasks', '/about', '/account');
  expect(await person.isKept('/tasks')).toBe(true);

  await person.press('#leave button');
  await expect.poll(() => person.isKept('/tasks')).toBe(false);
  network.cut();
  await person.open('/tasks');
  expect(await person.screen()).toContain(NO_COPY);
});
