import { bundle, dropInPage, expect, fetchFrom, html, readCache, rejection, test } from '../harness/index.js';
import { dropIn } from '../harness/sizes.js';
import { form, SAVED } from '../outbox/form-kit.js';
import { bodiesAt, flush, list, QUICK, queue, scriptApi, send, writesAt } from '../outbox/kit.js';
import { withoutNewerApis } from './newer-apis.js';

/** The first statement of a page's or a worker's script makes it an old browser's. */
const aged = (script: string) => withoutNewerApis() + script;

test('at the floor, the tag opens the app offline, reads, queues, shows and delivers', async ({
  site,
  open,
}) => {
  const api = scriptApi(site);
  site.app.get('/api/town', (_request, response) => response.json({ name: 'Tromsø' }));
  site.serve('/holdfast.js', aged(dropIn()));
  const config = { routes: [{ match: '/api/', methods: ['POST'], outbox: QUICK }] };
  const tag = dropInPage({ config, cache: '/api/', shell: '', status: '', user: 'ann' });
  site.serve('/', tag + form('/api/notes'));
  const page = await open();
  const errors = [];
  page.on('pageerror', (error) => errors.push(error));
  const newer = () => [Response.json, AbortSignal.timeout, [].toSorted].filter(Boolean).length;
  const [worker] = page.context().serviceWorkers();
  expect([await page.evaluate(newer), await worker.evaluate(newer)]).toEqual([0, 0]);
  await fetchFrom(page, '/api/town');
  await expect.poll(() => readCache(page)).toHaveLength(1);
  await expect.poll(() => page.evaluate(async () => !!(await caches.match('/')))).toBe(true);

  site.cut();
  await page.reload();
  await page.evaluate('ready.then(() => {})');
  expect((await fetchFrom(page, '/api/town')).text).toBe('{"name":"Tromsø"}');
  await queue(page, '/api/notes', 'first');
  // Every fourth attempt also probes the origin.
  await expect
    .poll(() => flush(page).then(async () => (await list(page))[0].attempts), { intervals: [20] })
    .toBeGreaterThan(4);
  const panel = page.locator('holdfast-status section');
  await expect(panel).toContainText('1 change');
  await expect(panel).toHaveCSS('border-left-width', '4px');
  await page.evaluate(() => document.forms[0].submit());
  await expect(page.getByRole('heading')).toHaveText(SAVED);

  api.script.push(201, (_request, response) => response.redirect('/'));
  site.restore();
  await expect(page.getByRole('heading')).toHaveText('Sent', { timeout: 10_000 });
  expect([bodiesAt(site), errors]).toEqual([['first', 'text=milk'], []]);
});

test('at the floor, the package traces, budgets, inspects and calls', async ({ site, otherSite, open }) => {
  scriptApi(site);
  const worker = `import { createWorker, traceContext } from 'holdfast-sw/sw';
    createWorker({
      routes: [{ match: '/api/', outbox: true, retry: true, budget: 'api' }],
      budgets: { api: { limit: 100, windowMs: 1000 } },
      use: [traceContext({ origins: ['${otherSite.url}'] })],
    }).listen();`;
  const app = `import { register } from 'holdfast-sw';
    import { createClient } from 'holdfast-sw/client';
    import { mountInspector } from 'holdfast-sw/devtools';
    window.api = createClient();
    window.mounted = register({ worker: '/sw.js' }).then((hf) => (mountInspector(hf, { container: document.body }), hf));`;
  site.serve('/sw.js', aged(bundle(worker)));
  site.serve('/app.js', aged(bundle(app)));
  site.serve('/', html('<body><script src="/app.js"></script>', 'mounted'));
  const page = await open();

  await page.evaluate('api.post("/api/notes", { body: "note", as: "text" }).then(() => {})');
  expect(writesAt(site)[0].headers.traceparent).toMatch(/^00-/);
  await expect(page.locator('holdfast-inspector summary').first()).toHaveCSS('display', 'grid');
});

test('below the floor, nothing is registered or thrown, and ready says what is missing', async ({
  site,
  page,
}) => {
  scriptApi(site);
  const errors = [];
  page.on('pageerror', (error) => errors.push(error));
  const browsers = {
    'Web Locks': 'delete Navigator.prototype.locks; delete Object.hasOwn; delete Array.prototype.at',
    throwIfAborted: 'delete AbortSignal.prototype.throwIfAborted',
    BroadcastChannel: 'delete self.BroadcastChannel',
  };
  for (const [missing, removal] of Object.entries(browsers)) {
    site.serve(
      '/',
      `<script>${removal}</script><script src="/holdfast.js" data-outbox="/api/" data-status></script>`,
    );
    await page.goto(site.url);
    expect((await send(page, '/api/notes')).status).toBe(201);
    expect(errors).toEqual([]);
    await page.addScriptTag({ url: '/page-entry.js' });
    for (const ready of ['Holdfast.ready', 'PageEntry.register({ worker: "/sw.js" })']) {
      expect(await rejection(page, ready)).toEqual({
        code: 'unsupported',
        message: expect.stringMatching(`${missing}.*Safari 15.4`),
      });
    }
  }
  expect(await page.evaluate(() => navigator.serviceWorker.getRegistrations())).toEqual([]);
});
