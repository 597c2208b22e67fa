import { expect, NO_COPY } from './fixtures.js';
import { testOfFramework, type Visitor } from './frameworks/fixtures.js';
import { stepsOf } from './frameworks/guide.js';
import { frameworkScenario, isSameDocument, markDocument, openKept } from './frameworks/scenario.js';

const GUIDE = 'docs/guides/next.md';
const server = ['node_modules/next/dist/bin/next', 'start', '-H', '127.0.0.1'];
const setUp = stepsOf(GUIDE, 'Set up');
const test = testOfFramework({ name: 'next', steps: setUp, server });

frameworkScenario(test, { actionsMove: true });

const keptText = (person: Visitor, path: string) =>
  person.tab.evaluate(async (path) => (await (await caches.match(path))?.text()) ?? '', path);

test('offline, a link to a kept page needs no reload, with a query, a loading state and Back', async ({
  network,
  person,
}) => {
  const note = 'Note 7, wide: “ünïcode” </script> & more';
  await openKept(person, '/notes/7?view=wide', note);
  await openKept(person, '/archive', 'The archive');
  await markDocument(person);
  network.cut();
  await person.goTo('Note', note);
  await person.tab.evaluate('history.back()');
  await person.sees('The archive');
  expect(await isSameDocument(person)).toBe(true);
});

test('a page that is not kept ends on the offline page, although its loading state was prefetched', async ({
  network,
  person,
}) => {
  await openKept(person, '/archive', 'The archive');
  await expect.poll(() => network.arrivals('/notes/7').length).toBeGreaterThan(1);
  network.cut();
  await person.pressLink('Note');
  await expect.poll(person.screen).toContain(NO_COPY);
});

test('a page that refreshes as it opens does so offline too, and does not reload', async ({
  network,
  person,
}) => {
  await openKept(person, '/refreshing', 'Refreshed');
  network.cut();
  await person.reload();
  await markDocument(person);
  await person.sees('Refreshed');
  expect(await isSameDocument(person)).toBe(true);
});

test('with data-shell alone, a no-store page is not asked for again, and the others are kept', async ({
  network,
  person,
}) => {
  network.retag('data-shell data-cache="/"');
  await person.open('/tasks');
  await person.sees('The tasks');
  await person.leftOver();
  await person.goTo('Archive', 'The archive');
  await person.goTo('About', 'About us');
  await person.untilKept();
  const asPage = network.arrivals('/archive').filter(({ headers }) => !headers.rsc);
  expect(asPage).toEqual([]);
  expect(
    await person.tab.evaluate(async () =>
      (await (await Holdfast.ready).cache.entries()).filter(({ url }) => url.includes('_rsc')),
    ),
  ).toEqual([]);

  network.cut();
  await person.reload();
  await person.sees('About us');
  await person.pressLink('Archive');
  await expect.poll(person.screen).toContain(NO_COPY);
});

test('the kept page shows what an action has just saved', async ({ network, person }) => {
  await openKept(person, '/tasks', 'Sweep');
  await person.addTask('Paint');
  await expect.poll(() => keptText(person, '/tasks')).toContain('Paint');
  network.cut();
  await person.reload();
  await person.sees(/Sweep.*Paint/s);
});

test('bound, redirecting, called and throwing actions are queued, and one that only reads is not', async ({
  app,
  network,
  person,
}) => {
  await openKept(person, '/more', 'Counted 1');
  network.cut();
  await person.reload();
  await person.sees('Cannot count');
  await markDocument(person);
  for (const [form, title, waiting] of [
    ['#leave', 'Dig', '1 change'],
    ['#crash', 'Prune', '2 changes'],
  ]) {
    await person.type(`${form} [name=title]`, title);
    await person.press(`${form} button`);
    await expect.poll(person.status).toContain(waiting);
  }
  await person.press('#script');
  await person.sees('Added as');
  expect(await isSameDocument(person)).toBe(true);

  network.restore();
  await expect.poll(person.leftOver).toEqual(['failed rejected']);
  expect(app.tasks()).toEqual(['Sweep', 'Garden: Dig', 'Rake']);
  await expect.poll(person.status).toMatch(/1 change needs you.*Title\s+Prune/s);
  expect(await person.status()).not.toMatch(/ACTION|\$K|digest/i);
});

test('a form that is sent before hydration is queued and judged', async ({ app, network, person }) => {
  await openKept(person, '/tasks', 'Sweep');
  network.cut();
  for (const title of ['Paint', 'Zq']) {
    await person.open('/tasks');
    // React does not see `submit()`, so the browser sends the form as the server rendered it.
    await person.tab.evaluate(async (title) => {
      const html = await (await caches.match('/tasks')).text();
      const form = new DOMParser().parseFromString(html, 'text/html').querySelector('#add');
      form.elements.title.value = title;
      setTimeout(() => document.body.appendChild(form).submit());
    }, title);
    await expect.poll(person.screen).toContain('Saved on this device');
  }
  await person.open('/tasks');
  network.restore();
  await expect.poll(person.leftOver).toEqual(['failed rejected']);
  expect(app.tasks()).toEqual(['Sweep', 'Paint']);
  await expect.poll(person.status).toMatch(/That title is too short.*Title\s+Zq/s);
  expect(await person.status()).not.toMatch(/ACTION/i);
});

test('a login is never queued', async ({ network, person }) => {
  await openKept(person, '/account', 'Nobody here');
  network.cut();
  await person.type('[name=username]', 'ana');
  await person.type('[name=password]', 'open sesame');
  await person.press('#in button');
  await expect.poll(person.screen).not.toContain('Nobody here');
  expect(await person.leftOver()).toEqual([]);
});

test('a logout is never queued', async ({ network, person }) => {
  await openKept(person, '/account', 'Nobody here');
  await person.type('[name=username]', 'ana');
  await person.press('#in button');
  await person.sees('Signed in as ana');
  network.cut();
  await person.press('#out button');
  await expect.poll(person.screen).not.toContain('Signed in as ana');
  expect(await person.leftOver()).toEqual([]);
});

for (const [variant, heading] of [
  ['logins', 'With logins'],
  ['script', 'With next/script'],
]) {
  const steps = { ...setUp, files: stepsOf(GUIDE, heading).files };

  testOfFramework({ name: 'next', variant, steps, server })(
    `${heading}: a user's pages are kept after a login by an action, and erased by a logout`,
    async ({ network, person }) => {
      const user = () =>
        person.tab.evaluate(async () => (await (await Holdfast.ready).user.current()) ?? null);
      await person.open('/account');
      await person.sees('Nobody here');
      expect(await user()).toBe(null);
      await person.type('[name=username]', 'ana');
      await person.press('#in button');
      await expect.poll(user).toBe('ana');
      await expect.poll(() => keptText(person, '/account')).toContain('Signed in as ana');

      await person.press('#out button');
      await expect.poll(user, { timeout: 20_000 }).toBe(null);
      await expect.poll(() => keptText(person, '/account')).toBe('');
      network.cut();
      await person.reload();
      expect(await person.screen()).toContain(NO_COPY);
    },
  );
}
