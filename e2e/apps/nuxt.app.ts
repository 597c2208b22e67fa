import { expect, NO_COPY } from './fixtures.js';
import { testOfFramework } from './frameworks/fixtures.js';
import { stepsOf } from './frameworks/guide.js';
import {
  frameworkScenario,
  goToKept,
  isSameDocument,
  markDocument,
  openKept,
} from './frameworks/scenario.js';

const test = testOfFramework({
  name: 'nuxt',
  steps: stepsOf('docs/guides/nuxt.md'),
  server: ['.output/server/index.mjs'],
});

frameworkScenario(test, { refusal: 'status', streams: false });

test('the refresh after a queued write keeps the list, and each kind of createError gives its reason', async ({
  network,
  person,
}) => {
  await openKept(person, '/tasks', 'Sweep');
  expect(await person.tab.evaluate('document.querySelectorAll("script[data-shell]").length')).toBe(1);
  await markDocument(person);
  network.cut();
  for (const [index, title] of ['Sweep', 'Forbidden'].entries()) {
    await person.addTask(title);
    await expect.poll(person.status).toMatch(new RegExp(`${index + 1} changes? `));
    await expect.poll(() => person.tab.evaluate('Object.keys(useNuxtApp()._asyncDataPromises)')).toEqual([]);
    expect(await person.screen()).toMatch(/The tasks.*Sweep/s);
  }
  network.restore();
  await expect.poll(person.status).toMatch(/That task is there already.*Sweep/s);
  await expect.poll(person.status).toMatch(/Only the owner may add that.*Forbidden/s);
  await person.addTask('Paint');
  await person.sees(/Sweep\s+Paint/);
  expect(await isSameDocument(person)).toBe(true);
});

test('Back opens a kept page, and a page whose code is here but not its data is the offline page', async ({
  network,
  person,
}) => {
  await openKept(person, '/tasks', 'Sweep');
  await person.tab.evaluate(() => {
    const { components } = useNuxtApp().$router.resolve('/never').matched[0];
    return components.default().then(() => {});
  });
  await goToKept(person, 'Archive', 'The archive');
  network.cut();
  await person.go(-1);
  await person.sees(/The tasks.*Sweep/s);
  await person.pressLink('Never');
  await expect.poll(person.screen).toContain(NO_COPY);
});

test('a server route that fails while the site is up is left to the app', async ({ network, person }) => {
  await openKept(person, '/', 'Home page');
  await markDocument(person);
  await person.tab.evaluate(() => {
    // A blob that does not exist fails as a request does that an extension blocks.
    useNuxtApp().$router.beforeResolve(() =>
      fetch(URL.createObjectURL(new Blob()).slice(0, -1)).catch(() => {
        window.hasFailed = true;
      }),
    );
  });
  await person.goTo('Archive', 'The archive');
  expect([await person.tab.evaluate('window.hasFailed'), await isSameDocument(person)]).toEqual([true, true]);
  expect(network.arrivals('/api/archive')).toHaveLength(1);
});

test('a prerendered page that was reached across a deploy is kept with its own payload', async ({
  app,
  network,
  person,
}) => {
  await openKept(person, '/tasks', 'Sweep');
  await expect.poll(() => network.arrivals('/about/_payload.json')).not.toEqual([]);
  await app.deploy('two');
  await goToKept(person, 'About', 'About us');
  network.cut();
  await person.reload();
  await person.sees(/Code of two.*About us.*Data of two/s);
});

for (const route of ['/api/', '/']) {
  test(`under data-cache="${route}", a link does not give one build's copy to another's code`, async ({
    app,
    network,
    person,
  }) => {
    network.retag(`data-shell data-cache="${route}"`);
    await openKept(person, '/', 'Home page');
    await goToKept(person, 'Archive', 'Data of one');
    await goToKept(person, 'About', 'About us');
    await app.deploy('two');
    await openKept(person, '/tasks', 'Data of two');

    network.cut();
    await person.goTo('Archive', 'The archive');
    expect(await person.screen()).toMatch(/Code of one.*Data of one/s);
    await person.goTo('About', 'About us');
    await person.reload();
    await person.sees(/Code of one.*About us.*Data of one/s);
  });
}
