import type { Page } from '@playwright/test';
import {
  expect,
  fetchFrom,
  readCache,
  rejection,
  type Site,
  stopWorker,
  test,
  waitForDrain,
} from '../harness/index.js';
import { form, queueForm, wholePage } from '../outbox/form-kit.js';
import { bodiesAt, fates, flush, queueOffline, scriptApi, send } from '../outbox/kit.js';

/** Serves a composed worker. `features` and `use` are the names of imports, which are called with no arguments. */
function compose(site: Site, features: string[], route: object = {}, use: string[] = []) {
  site.worker(
    (sw, { features, route, use }) => {
      const make = (name) => sw[name]();
      const routes = [{ match: '/api/', ...route }];
      sw.composeWorker({ features: features.map(make), routes, use: use.map(make) }).listen();
    },
    { features, route, use },
  );
  site.app.get('/api/read', (_request, response) => response.send('read'));
}

/** Serves a composed worker in which a test can evaluate code that uses the package as `sw`. */
function exposePackage(site: Site, features: string[]) {
  site.worker((sw, features) => {
    globalThis.sw = sw;
    sw.composeWorker({ features: features.map((name) => sw[name]()) }).listen();
  }, features);
}

const CALLS = {
  cache: ['cache.stats()'],
  outbox: ['outbox.list()', 'outbox.flush()'],
  limits: ['budgets.list()', 'breakers.reset()', 'metrics()'],
};
const DATABASES = { cache: 'cache', outbox: 'outbox', limits: 'ledger' };

const naming = (feature: string) => `Import { ${feature} } from 'holdfast-sw/sw'`;
const databases = (page: Page) =>
  page.evaluate(async () => (await indexedDB.databases()).map(({ name }) => name.split(':')[1]));

/** What holds for any worker, here with one feature or none. It ends by uninstalling. */
async function expectKernelToWork(page: Page, feature?: string) {
  for (const [owner, calls] of Object.entries(CALLS)) {
    for (const call of calls) {
      const outcome = await page.evaluate(`hf.${call}.then(() => 'works', (e) => e.code + e.message)`);
      expect(outcome, call).toMatch(owner === feature ? 'works' : RegExp(`^config.*${naming(owner)}`));
    }
  }
  await stopWorker(page);
  await page.evaluate(() => hf.user.signIn({ id: 'ann' }));
  expect((await fetchFrom(page, '/api/read')).text).toBe('read');
  await expect
    .poll(() => page.evaluate(() => hf.status.get()))
    .toMatchObject({ connection: 'online', pending: 0, failed: 0 });
  await page.evaluate(() => hf.user.signOut());
  expect(await page.evaluate(() => hf.user.current())).toBeUndefined();

  const ofFeatures = (await databases(page)).filter((name) => !['user', 'in-flight'].includes(name));
  expect(ofFeatures).toEqual(feature ? [DATABASES[feature]] : []);
  await page.evaluate(() => hf.uninstall());
  expect(await databases(page)).toEqual([]);
  expect(await page.evaluate(() => caches.keys())).toEqual([]);
  expect(await page.evaluate(() => navigator.serviceWorker.getRegistrations())).toEqual([]);
}

test('a worker with only the cache reads offline, queues nothing, and forgets at sign-out', async ({
  site,
  open,
}) => {
  compose(site, ['cache'], { cache: 'network-first' });
  const page = await open();
  await page.evaluate(() => hf.user.signIn({ id: 'bob' }));
  await fetchFrom(page, '/api/read');
  await expect.poll(() => readCache(page)).toHaveLength(1);
  site.cut();
  expect((await fetchFrom(page, '/api/read')).text).toBe('read');
  await expect(send(page, '/api/notes', 'a')).rejects.toThrow('Failed to fetch');
  await page.evaluate(() => hf.user.signOut());
  expect(await readCache(page)).toEqual([]);
  site.restore();
  await expectKernelToWork(page, 'cache');
});

test('a worker with only the outbox delivers a write once, across a stop', async ({ site, open }) => {
  compose(site, ['outbox'], { outbox: true });
  scriptApi(site);
  const page = await open();
  await queueOffline(site, page, 'a');
  await expect.poll(() => page.evaluate(() => hf.status.get().pending)).toBe(1);
  expect((await rejection(page, 'hf.uninstall()')).code).toBe('pending-writes');
  await stopWorker(page);
  site.restore();
  await flush(page);
  await waitForDrain(page);
  expect(bodiesAt(site)).toEqual(['a']);
  await expectKernelToWork(page, 'outbox');
});

for (const [use, outcome, left] of [
  [['forms'], 'with forms(), a queued form that comes back with errors is refused', ['failed: rejected']],
  [[], 'without forms(), a queued form that comes back with errors is in doubt', ['failed: unconfirmed']],
] as const) {
  test(outcome, async ({ site, open }) => {
    compose(site, ['outbox'], { outbox: true }, [...use]);
    const refusal = wholePage(form('/api/notes', '<ul class="errorlist"><li>Too short.</li></ul>'));
    scriptApi(site, (_request, response) => response.send(refusal));
    const [page, tab] = [await open(), await open()];
    site.cut();
    await queueForm(tab, form('/api/notes'));
    site.restore();
    await expect.poll(() => flush(page).then(() => fates(page))).toEqual(left);
    expect(bodiesAt(site)).toEqual(['text=milk']);
  });
}

test('a worker with only limits retries a read and keeps a budget', async ({ site, open }) => {
  compose(site, ['limits'], { retry: true });
  const statuses = [502, 200];
  site.app.get('/api/flaky', (_request, response) => response.sendStatus(statuses.shift()));
  const page = await open();
  expect((await fetchFrom(page, '/api/flaky')).status).toBe(200);
  await page.evaluate(async () => {
    await hf.budgets.set('exports', [{ limit: 1, windowMs: 3_600_000 }]);
    await hf.budgets.acquire('exports');
  });
  await stopWorker(page);
  expect((await rejection(page, "hf.budgets.acquire('exports')")).message).toContain('exports');
  await expectKernelToWork(page, 'limits');
});

test("a worker with no feature still adds the user's headers", async ({ site, open }) => {
  compose(site, []);
  const page = await open();
  await page.evaluate(() => hf.user.signIn({ id: 'bob', headers: { Authorization: 'Bearer bob' } }));
  await fetchFrom(page, '/api/read');
  expect(site.arrivals('/api/')).toMatchObject([{ headers: { authorization: 'Bearer bob' } }]);
  await expectKernelToWork(page);
});

test('a worker with only the app shell opens offline', async ({ site, open }) => {
  site.worker(({ composeWorker, appShell }) => {
    const precache = ['/', '/page-entry.js'].map((url) => ({ url, revision: '1' }));
    composeWorker({ features: [], use: [appShell({ precache, fallback: '/' })] }).listen();
  });
  site.app.get('/api/read', (_request, response) => response.send('read'));
  await open();
  site.cut();
  const page = await open('/deep/link');
  site.restore();
  await expectKernelToWork(page);
});

test('work that asks for the user after an uninstall brings no database back', async ({
  site,
  open,
  context,
}) => {
  site.worker(({ composeWorker }) => {
    function create({ user }) {
      globalThis.user = user;
      return {};
    }
    composeWorker({ features: [{ name: 'late', create }] }).listen();
  });
  const page = await open();
  await page.evaluate(() => hf.user.signIn({ id: 'ann' }));
  await page.evaluate(() => hf.uninstall());
  expect(await context.serviceWorkers()[0].evaluate('user()')).toBeUndefined();
  expect(await databases(page)).toEqual([]);
});

test('a page stops calling a worker that has no outbox', async ({ site, open, context }) => {
  compose(site, ['cache']);
  await context.clock.install();
  const page = await open();
  const calls = await page.evaluateHandle(() => {
    const calls = { count: 0 };
    const { postMessage } = ServiceWorker.prototype;
    ServiceWorker.prototype.postMessage = function (...args) {
      calls.count++;
      postMessage.apply(this, args);
    };
    return calls;
  });
  const counts = [];
  for (let minute = 0; minute < 5; minute++) {
    // The worker answers in order, so after this the page has had the answer to its own last call.
    await page.evaluate(() => hf.user.current());
    await calls.evaluate((calls) => Object.assign(calls, { count: 0 }));
    await context.clock.runFor(60_000);
    counts.push(await calls.evaluate(({ count }) => count));
  }
  // A worker that has just started is asked once more, since it may be a new version.
  expect(counts.slice(2)).toEqual([0, 0, 0]);
});

test('an option or an extension that needs a missing feature is an error that names the import', async ({
  site,
  open,
  context,
}) => {
  exposePackage(site, []);
  await open();
  const [worker] = context.serviceWorkers();
  const errorOf = (options: string): Promise<string> =>
    worker.evaluate(`try { sw.composeWorker(${options}); 'none' } catch (e) { e.code + ': ' + e.message }`);
  const onRoute = (option: string) => `routes: [{ match: '/', ${option} }]`;
  const cases = {
    cache: [
      ...["cache: 'http'", "invalidates: [{ prefix: '/a' }]", 'use: [sw.graphqlReads()]'].map(onRoute),
      'cache: { maxBytes: 1e6 }',
    ],
    outbox: [
      ...['outbox: true', 'use: [sw.keepLatest()]'].map(onRoute),
      'outbox: {}',
      'use: [sw.forms()]',
      'use: [sw.temporaryIds()]',
      'use: [sw.readYourWrites({ apply: (data) => data })]',
    ],
    limits: [...['retry: true', 'breaker: true', 'maxWaitMs: 0'].map(onRoute), 'budgets: {}'],
  };
  const features = (names: string[]) => `features: [${names.map((name) => `sw.${name}()`)}]`;
  for (const [needed, options] of Object.entries(cases)) {
    const others = Object.keys(cases).filter((name) => name !== needed);
    for (const option of options) {
      expect(await errorOf(`{ ${features(others)}, ${option} }`), option).toContain(naming(needed));
      expect(await errorOf(`{ ${features([needed])}, ${option} }`), option).toBe('none');
    }
  }
  expect(await errorOf(`{ features: [], ${onRoute("budget: 'api'")} }`)).toContain(naming('limits'));
  expect(await errorOf(`{ features: [], ${onRoute('outbox: false, cache: undefined')} }`)).toBe('none');
  expect(await errorOf('{ features: [sw.cache] }')).toMatch(/^config: options.features\[0\].*brackets/);
  for (const options of ['', '{ routes: [] }'])
    expect(await errorOf(options)).toMatch(/^config: options.features is missing/);
});

test("conflicts and an app's own adapter need their add-ons, and Holdfast's adapters bring theirs", async ({
  site,
  open,
  context,
}) => {
  exposePackage(site, ['outbox']);
  const page = await open();
  const [worker] = context.serviceWorkers();
  const errorOf = (call: string): Promise<string> =>
    worker.evaluate(`try { sw.${call}; 'none' } catch (e) { e.message }`);
  const composed = (options: string, more = '') =>
    errorOf(`composeWorker({ features: [sw.cache(), sw.outbox(), ${more}], ${options} })`);
  const own = (members: string) => `use: [{ adapter: { name: 'own', claims: () => true, ${members} } }]`;

  for (const [needed, options] of [
    ['conflicts', "outbox: { conflicts: 'ask' }"],
    ['conflicts', "routes: [{ match: '/', outbox: { conflicts: 'merge' } }]"],
    ['adaptedReads', own('read() {}')],
    ['adaptedReads', `routes: [{ match: '/', ${own('replaces() {}')} }]`],
    ['records', own('records: sw.rest().adapter.records')],
  ]) {
    expect(await composed(options), options).toContain(naming(needed));
    expect(await composed(options, `sw.${needed}()`), options).toBe('none');
    expect(await errorOf(`createWorker({ ${options} })`), options).toBe('none');
  }
  const builtIn =
    "routes: [{ match: '/', use: [sw.graphql(), sw.trpc(), sw.rest(), sw.postgrest(), sw.htmx(), sw.turbo()] }]";
  for (const options of [builtIn, own('judge() {}'), "outbox: { conflicts: 'overwrite' }"])
    expect(await composed(options), options).toBe('none');
  expect((await rejection(page, "hf.outbox.keepMine('a')")).message).toContain(naming('conflicts'));
});

test('an adapter on a route of a composed worker brings the code for records', async ({ site, open }) => {
  site.worker(({ composeWorker, cache, outbox, rest }) => {
    const routes = [{ match: '/api/', cache: 'network-first', outbox: true, use: [rest()] }];
    composeWorker({ features: [cache(), outbox()], routes }).listen();
  });
  site.app.get('/api/notes', (_request, response) => response.json([{ id: 1, text: 'old' }]));
  const page = await open();
  await fetchFrom(page, '/api/notes');
  await expect.poll(() => readCache(page)).toHaveLength(1);
  site.cut();
  const headers = { 'Content-Type': 'application/json' };
  await fetchFrom(page, '/api/notes', { method: 'POST', headers, body: '{"text":"new"}' });
  const notes = JSON.parse((await fetchFrom(page, '/api/notes')).text);
  expect(notes.map(({ text }) => text)).toEqual(['old', 'new']);
});

test('register rejects with the error of a missing feature', async ({ site, page }) => {
  compose(site, ['cache'], { outbox: true });
  await page.goto(site.url);
  const { message } = await rejection(page, 'ready');
  expect(message).toContain('options.routes[0].outbox needs the feature outbox()');
  expect(message).toContain(naming('outbox'));
});
