import { expect, NO_COPY } from './fixtures.js';
import { testOfFramework, type Visitor } from './frameworks/fixtures.js';
import { stepsOf } from './frameworks/guide.js';
import { frameworkScenario, isSameDocument, markDocument, openKept } from './frameworks/scenario.js';

const test = testOfFramework({
  name: 'react-router',
  steps: stepsOf('docs/guides/react-router.md'),
  server: ['node_modules/@react-router/serve/bin.js', 'build/server/index.js'],
});

frameworkScenario(test);

async function untilWaiting(person: Visitor, count: number) {
  await expect.poll(person.status).toMatch(new RegExp(`${count} changes? `));
}

async function prefetchArchive({ tab }: Visitor) {
  await tab.evaluate(() =>
    document
      .querySelector('a[href="/archive"]')
      .dispatchEvent(new MouseEvent('mouseover', { bubbles: true })),
  );
  await expect.poll(() => tab.evaluate('"routes/archive" in __reactRouterRouteModules')).toBe(true);
}

async function failPrefetchThenReconnect(person: Visitor, network) {
  await openKept(person, '/tasks/1', 'At rest');
  network.cut();
  await prefetchArchive(person);
  network.restore();
}

test('each way in which an action answers is told apart, with its reason and what was typed', async ({
  app,
  network,
  person,
}) => {
  await openKept(person, '/tasks', 'Sweep');
  network.cut();
  for (const [index, title] of ['Archive it', 'Sweep', 'Forbidden', 'Private'].entries()) {
    await person.addTask(title);
    await untilWaiting(person, index + 1);
  }
  network.restore();
  await expect.poll(person.leftOver).toEqual(['failed rejected', 'failed status', 'paused unauthorized']);
  expect(app.tasks()).toEqual(['Sweep', 'Archive it']);
  await expect.poll(person.status).toMatch(/That task is there already.*Sweep/s);
  await expect.poll(person.status).toMatch(/Only the owner may add that.*Forbidden/s);
});

test('fetchers, and a form whose action is no page, are queued and come to rest where they were', async ({
  app,
  network,
  person,
}) => {
  await openKept(person, '/tasks', 'Sweep');
  await person.press('main a');
  await person.sees('Sweep, one of 1');
  await person.untilKept();
  await person.press('#copy button');
  await person.sees(/Sweep, one of 2\s+At rest/);

  // This page has never been loaded whole, so the browser has no answer to its route discovery.
  network.cut();
  await person.reload();
  await person.sees('At rest');
  await markDocument(person);
  for (const [index, button] of ['#repeat button', '#follow-up', '#copy button'].entries()) {
    await person.press(button);
    await untilWaiting(person, index + 1);
    await person.sees(/Sweep, one of \d\s+At rest/);
  }
  expect([await person.tab.evaluate('location.pathname'), await isSameDocument(person)]).toEqual([
    '/tasks/1',
    true,
  ]);

  network.restore();
  await expect.poll(person.leftOver).toEqual([]);
  expect(app.tasks()).toEqual(['Sweep', 'Sweep, copied', 'Sweep, repeated', 'Dust', 'Sweep, copied']);
});

test('a write to a route whose module was never loaded is queued in the same document', async ({
  app,
  network,
  person,
}) => {
  await openKept(person, '/tasks/1', 'At rest');
  await markDocument(person);
  network.cut();
  for (const [index, button] of ['#copy button', '#follow-up'].entries()) {
    await person.press(button);
    await untilWaiting(person, index + 1);
    await person.sees(/Sweep, one of 1\s+At rest/);
  }
  expect(await isSameDocument(person)).toBe(true);
  network.restore();
  await expect.poll(app.tasks).toEqual(['Sweep', 'Sweep, copied', 'Dust']);
  await person.goTo('Tasks', /The tasks.*Dust/s);
});

test('a revalidation keeps the page, and ends once the server is back', async ({ network, person }) => {
  await openKept(person, '/tasks/1', 'At rest');
  await markDocument(person);
  network.cut();
  await person.press('#repeat button');
  await untilWaiting(person, 1);
  await person.press('#revalidate');
  await person.sees(/Sweep, one of 1\s+Busy/);
  network.restore();
  await person.sees(/Sweep, one of \d\s+At rest/);
  expect(await isSameDocument(person)).toBe(true);
});

test('Back and Forward open kept pages, and a prefetch that fails neither reloads the page nor breaks its link', async ({
  network,
  person,
}) => {
  await openKept(person, '/tasks', 'Sweep');
  await person.press('main a');
  await person.sees('At rest');
  await person.untilKept();

  network.cut();
  await person.go(-1);
  await person.sees('The tasks');
  await person.tab.evaluate('history.forward()');
  await person.sees('At rest');

  await markDocument(person);
  await prefetchArchive(person);
  expect(await isSameDocument(person)).toBe(true);
  await person.pressLink('Archive');
  await expect.poll(person.screen).toContain(NO_COPY);
  expect(await person.tab.evaluate('location.pathname')).toBe('/archive');
});

test("after a prefetch has failed, a form to another route still shows its action's refusal", async ({
  network,
  person,
}) => {
  await failPrefetchThenReconnect(person, network);
  await person.press('#elsewhere button');
  await person.sees('That title is too short');
});

test('after a prefetch has failed, links still work for a person who declines to leave', async ({
  network,
  person,
}) => {
  await failPrefetchThenReconnect(person, network);
  let asked = 0;
  person.tab.on('dialog', (dialog) => dialog.dismiss().then(() => asked++));
  await person.tab.evaluate('void (onbeforeunload = (event) => event.preventDefault())');
  await person.pressLink('Archive');
  await expect.poll(() => asked).toBeGreaterThan(0);

  await person.tab.evaluate('onbeforeunload = null');
  await person.goTo('Tasks', 'The tasks');
});

for (const [link, path] of [
  ['Never', '/never'],
  ['About', '/about'],
]) {
  test(`a link to ${path}, whose page fails later than its module, makes one load and one entry of history`, async ({
    network,
    person,
  }) => {
    await openKept(person, '/tasks', 'Sweep');
    await person.tab.evaluate(() => {
      sessionStorage.moves = '';
      navigation.addEventListener('navigate', ({ navigationType }) => {
        sessionStorage.moves += `${navigationType} `;
      });
    });
    network.stream(`/assets${path}-`, ({ socket }) => socket.resetAndDestroy());
    network.stream(path, ({ url, socket }) =>
      setTimeout(() => socket.resetAndDestroy(), url.includes('.data') ? 0 : 2000),
    );

    await person.pressLink(link);

    await expect.poll(person.screen).toContain(NO_COPY);
    expect(await person.tab.evaluate('sessionStorage.moves')).toBe('push reload ');
    await person.go(-1);
    await person.sees('The tasks');
  });
}

test('a login is not queued', async ({ network, person }) => {
  await openKept(person, '/login', 'Sign in');
  network.cut();
  await person.type('[name=password]', 'secret');
  await person.press('form button');
  await expect.poll(person.screen).toContain('Application Error');
  expect(await person.leftOver()).toEqual([]);
});

test('under data-cache="/", the router\'s data is not stored, and other files called .data are', async ({
  app,
  network,
  person,
}) => {
  network.retag('data-shell data-cache="/"');
  network.serve('/game.data', 'Levels');
  const readLevels = () => person.tab.evaluate(async () => (await fetch('/game.data')).text());
  await openKept(person, '/', 'Home page');
  await person.goTo('Archive', 'Data of one');
  await person.untilKept();
  await app.deploy('two');
  await openKept(person, '/tasks', 'Data of two');
  await readLevels();

  network.cut();
  expect(await readLevels()).toBe('Levels');
  await person.goTo('Archive', 'The archive');
  expect(await person.screen()).toMatch(/Code of one.*Data of one/s);
});
