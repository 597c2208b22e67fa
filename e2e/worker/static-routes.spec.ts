import type { Page } from '@playwright/test';
import { bundle, dropInPage, expect, fetchFrom, type Site, stopWorker, test } from '../harness/index.js';
import { updateNow } from '../lifecycle/deploys.js';
import { bodiesAt, send } from '../outbox/kit.js';

test('no rule sends to the network a request that a route would have handled', async ({ site, page }) => {
  site.serve('/blank', '<!doctype html>');
  await page.goto(`${site.url}/blank`);
  const content = bundle("export * from './e2e/worker/static-rules-search.js'", { globalName: 'rules' });
  await page.addScriptTag({ content });

  const { handled, skipped, stolen } = await page.evaluate(() => rules.search(1, 1000));
  expect(stolen.slice(0, 3)).toEqual([]);
  expect(handled).toBeGreaterThan(5000);
  expect(skipped).toBeGreaterThan(2500);
  for (const breakage of await page.evaluate(() => rules.breakages))
    expect(await page.evaluate((name) => rules.search(1, 100, name).stolen, breakage), breakage).not.toEqual(
      [],
    );
});

/** Installs the site's worker, and gives a tab that it controls but that has no script of ours to wake it. */
async function quietTab(site: Site, open: () => Promise<Page>) {
  site.serve('/quiet', '<!doctype html><link rel="icon" href="data:,">');
  site.app.use((_request, response) => response.set('Cache-Control', 'no-store').send('server'));
  const page = await open();
  await page.goto(`${site.url}/quiet`);

  const session = await page.context().newCDPSession(page);
  let statuses: string[] = [];
  session.on('ServiceWorker.workerVersionUpdated', ({ versions }) => {
    for (const { scriptURL, runningStatus } of versions)
      if (scriptURL.startsWith(site.url)) statuses.push(runningStatus);
  });
  await session.send('ServiceWorker.enable');

  /** Stops the worker, and tells whether `act` starts it. */
  async function starts(act: () => Promise<unknown>) {
    // The browser starts the worker again for an event that a stop cut short.
    const stop = () => stopWorker(page).then(() => statuses.at(-1));
    await expect.poll(stop, { intervals: [10] }).toBe('stopped');
    statuses = ['stopped'];
    await act();
    // The browser's events come before its answer to a later command.
    await session.send('ServiceWorker.enable');
    return statuses.some((status) => status !== 'stopped');
  }

  async function beacon(url: string) {
    const before = site.arrivals(url).length;
    await page.evaluate((url) => navigator.sendBeacon(url, 'beacon'), url);
    await expect.poll(() => site.arrivals(url), { intervals: [10] }).toHaveLength(before + 1);
  }

  return {
    page,
    starts,
    fetchStarts: (url: string, init?: RequestInit) => starts(() => fetchFrom(page, url, init)),
    beaconStarts: (url: string) => starts(() => beacon(url)),
    scriptStarts: (url: string) => starts(() => page.addScriptTag({ url })),
  };
}

const ROUTES = [
  { match: '/notes/', methods: ['POST', 'PATCH'], outbox: true },
  { match: '/api/', cache: 'network-first' },
];

const WORKERS = {
  'the tag': (site: Site) => site.serve('/', dropInPage({ cache: '/api/', outbox: '/notes/' })),
  'staticRoutes: true': (site: Site) =>
    site.worker(
      ({ createWorker }, routes) => createWorker({ routes }).listen({ staticRoutes: true }),
      ROUTES,
    ),
};

for (const [name, serve] of Object.entries(WORKERS)) {
  test(`with ${name}, only a request that may be ours starts the worker`, async ({ site, open }) => {
    serve(site);
    const { page, starts, fetchStarts, beaconStarts } = await quietTab(site, open);
    expect(await fetchStarts('/other')).toBe(false);
    expect(await fetchStarts('/notes/1')).toBe(false);
    expect(await fetchStarts('/write', { method: 'POST', body: 'write' })).toBe(false);
    expect(await beaconStarts('/write')).toBe(false);
    expect(bodiesAt(site, '/write')).toEqual(['write', 'beacon']);

    expect(await fetchStarts('/api/read')).toBe(true);
    expect(await fetchStarts('/holdfast-saved?write=1', { method: 'HEAD' })).toBe(true);
    expect(site.arrivals('/holdfast-saved')).toEqual([]);
    expect(await starts(() => page.reload())).toBe(true);
    expect(await fetchStarts('/notes/1', { method: 'POST' })).toBe(true);
    expect(await beaconStarts('/notes/2')).toBe(true);
  });

  test(`with ${name}, the beacon of a closing tab arrives while the worker is stopped`, async ({
    site,
    open,
  }) => {
    serve(site);
    const { page } = await quietTab(site, open);
    await page.evaluate(() => addEventListener('pagehide', () => navigator.sendBeacon('/log', 'bye')));
    await stopWorker(page);
    await page.close({ runBeforeUnload: true });
    await expect.poll(() => bodiesAt(site, '/log')).toEqual(['bye']);
  });
}

test("the files of the tag's shell reach the worker, and a script's own fetch does not", async ({
  site,
  open,
}) => {
  site.serve('/', dropInPage({ shell: '' }));
  site.serve('/main.js', '');
  const { fetchStarts, scriptStarts } = await quietTab(site, open);
  expect(await fetchStarts('/other')).toBe(false);
  expect(await scriptStarts('/main.js')).toBe(true);
});

test('a beacon that no route matches skips a shell that keeps no-store pages', async ({ site, open }) => {
  site.serve('/', dropInPage({ shell: '', 'ignore-no-store': '', user: 'ana' }));
  const { beaconStarts } = await quietTab(site, open);
  expect([await beaconStarts('/log'), await beaconStarts('/log.json')]).toEqual([false, false]);
});

test('precached files are served offline, to a script tag and to fetch', async ({ site, open }) => {
  const files = ['/data/a.json', '/b(1).json', '/main.js'];
  for (const file of files) site.serve(file, '1');
  site.worker(({ composeWorker, appShell }, files) => {
    const use = [appShell({ precache: files.map((url) => ({ url, revision: '1' })) })];
    composeWorker({ features: [], use }).listen({ staticRoutes: true });
  }, files);
  const { page, fetchStarts, scriptStarts } = await quietTab(site, open);
  expect(await fetchStarts('/other')).toBe(false);
  // A tab of the last version may ask for a file that this version does not list.
  site.serve('/old/lazy.js', '');
  expect(await scriptStarts('/old/lazy.js')).toBe(true);
  site.cut();
  for (const file of files) expect((await fetchFrom(page, file)).text).toBe('1');
  expect(await scriptStarts('/main.js')).toBe(true);
});

test("the browser's router gives the worker what each kind of pattern matches", async ({
  site,
  otherSite,
  open,
}) => {
  site.worker(({ composeWorker }, other) => {
    const match = [
      ...['/a/*/b', '/find?q=', '/caf%C3%A9/', '/x:y/(z)', '/v1.0/.well', '/~me', `${other}/api/`],
      new URLPattern({ pathname: '/notes/:id{/edit}?' }),
      new URLPattern({ pathname: '/UPPER/*' }, { ignoreCase: true }),
      new URLPattern({ pathname: '/tree/:path+', search: 'draft=*' }),
      new URLPattern({ pathname: '/files/:name.png' }),
      new URLPattern({ search: 'user=*' }),
      new URLPattern(`${other}/v2/*`),
    ];
    const use = [async () => new Response('worker')];
    const routes = [{ match }, { match: '/lower', methods: ['patch'] }];
    composeWorker({ features: [], routes, use }).listen({ staticRoutes: true });
  }, otherSite.url);
  const { page, fetchStarts } = await quietTab(site, open);
  expect(await fetchStarts('/other')).toBe(false);
  const urls = [
    ...['/a/1/2/b', '/find?q=1', '/café/1', '/x:y/(z)', '/v1.0/.well-known', '/~me', `${otherSite.url}/api/`],
    ...['/notes/1', '/notes/1/edit#top', '/upper/1', '/tree/1/2?draft=', '/files/a.b.png', '/x?user=a/b.c'],
    `${otherSite.url}/v2/a?b#c`,
  ];
  for (const url of urls) expect.soft((await fetchFrom(page, url)).text, url).toBe('worker');
  expect((await fetchFrom(page, '/lower', { method: 'patch' })).text).toBe('worker');
});

test('a read after an unmatched write is not merged with one from before it', async ({ site, open }) => {
  site.worker(({ composeWorker, limits }) => {
    // The browser's HTTP cache would make the second read of one URL wait for the first.
    const attempt = ({ request }) => fetch(request, { cache: 'no-store' });
    const routes = [{ match: '/api/', use: [{ attempt }] }];
    composeWorker({ features: [limits()], routes }).listen({ staticRoutes: true });
  });
  const held = [];
  site.app.get('/api/slow', (_request, response) => held.push(response));
  const { page } = await quietTab(site, open);
  const before = fetchFrom(page, '/api/slow');
  await expect.poll(() => held.length).toBe(1);
  await send(page, '/write');
  const after = fetchFrom(page, '/api/slow');
  await expect.poll(() => held.length).toBe(2);
  for (const [index, response] of held.entries()) response.send(`${index}`);
  expect([(await before).text, (await after).text]).toEqual(['0', '1']);
});

// Chromium leaves an open tab the rules that it began with, so a route that is new does not reach it any sooner.
test("after an update, a tab keeps its routes, and has the new version's from its next load", async ({
  site,
  open,
}) => {
  const deploy = (...match: string[]) =>
    site.worker(({ composeWorker }, match) => {
      const routes = [{ match, use: [async () => new Response(`${match.length} routed`)] }];
      composeWorker({ features: [], routes }).listen({ staticRoutes: true });
    }, match);
  deploy('/old/');
  const { page } = await quietTab(site, open);
  expect((await fetchFrom(page, '/new/')).text).toBe('server');
  const updating = await open();
  deploy('/old/', '/new/');
  await updateNow(updating);
  await expect.poll(async () => (await fetchFrom(page, '/old/')).text).toBe('2 routed');
  await page.reload();
  expect((await fetchFrom(page, '/new/')).text).toBe('2 routed');
});

for (const why of [
  'without the option',
  'without addRoutes',
  'with a RegExp',
  'with too many routes',
  'with a URLPattern that the browser refuses',
]) {
  test(`${why}, every request reaches the worker`, async ({ site, open }) => {
    site.worker(({ composeWorker }, why) => {
      if (why === 'without addRoutes') delete InstallEvent.prototype.addRoutes;
      const more = {
        'with a RegExp': [/\.png$/],
        'with too many routes': Array.from({ length: 1100 }, (_, at) => `/${at}/`),
        // Chromium cannot compile a named group in the query.
        'with a URLPattern that the browser refuses': [new URLPattern({ search: 'user=:name' })],
      };
      const routes = [{ match: [...(more[why] ?? []), '/api/'], use: [async () => new Response('worker')] }];
      composeWorker({ features: [], routes }).listen(
        why === 'without the option' ? {} : { staticRoutes: true },
      );
    }, why);
    const { page, fetchStarts } = await quietTab(site, open);
    expect(await fetchStarts('/other')).toBe(true);
    expect((await fetchFrom(page, '/api/read')).text).toBe('worker');
    expect((await fetchFrom(page, '/other')).text).toBe('server');
  });
}

test('with the tag, a route that an update adds works in an open tab, which keeps the worker running', async ({
  site,
  page,
}) => {
  site.app.get('/api/town', (_request, response) => response.send('Oslo'));
  const isRouted = async () => 'cache-status' in (await fetchFrom(page, '/api/town')).headers;
  await page.clock.install();
  for (const cache of ['/other/', '/api/']) {
    site.serve('/', dropInPage({ cache }));
    await page.goto(site.url);
    await page.evaluate('ready.then(() => {})');
  }
  await expect.poll(() => page.evaluate(() => hf.update.waiting)).toBe(true);
  expect(await isRouted()).toBe(false);
  await page.evaluate(() => hf.update.apply());
  expect(await isRouted()).toBe(true);

  // The page's other timers run out first, so that only the one under test can start the worker.
  await page.clock.runFor(5000);
  await stopWorker(page);
  await page.clock.runFor(20_000);
  await expect.poll(isRouted).toBe(true);
});
