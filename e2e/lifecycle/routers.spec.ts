import { expect, fetchFrom, stopWorker, test } from '../harness/index.js';
import { shellPage, untilKept } from './shell-kit.js';

/* What the shell does for any framework's router. The site speaks Next's protocol; e2e/apps has the frameworks themselves. */

const LINK = { headers: { RSC: '1' } };
const REFRESH = { headers: { RSC: '1', 'Next-Router-State-Tree': '["",{},null,"refetch"]' } };

type Server = 'up' | 'gateway' | 'stalled';

function serveApp(site, attributes = {}) {
  const state = { server: 'up' as Server };
  const data = '<script>__next_f = []</script><script>self.__next_f.push([1,"kept"])</script>';
  site.serve('/', undefined);
  site.app.use(({ query, path }, response, next) => {
    if (state.server === 'stalled') return;
    if (state.server === 'gateway') response.sendStatus(502);
    else if ('_rsc' in query)
      response.set('Cache-Control', 'max-age=0').type('text/x-component').send('live');
    else if (path === '/') response.set('Referrer-Policy', 'no-referrer').send(shellPage(data, attributes));
    else next();
  });
  return state;
}

test("a router's data is not cached, and the kept page answers for a server that is down", async ({
  site,
  open,
}) => {
  const state = serveApp(site, { cache: '/' });
  const page = await open();
  await untilKept(page);
  expect((await fetchFrom(page, '/?_rsc', LINK)).text).toBe('live');
  state.server = 'gateway';
  expect((await fetchFrom(page, '/?_rsc', LINK)).text).toBe('kept');
  expect((await fetchFrom(page, '/other?_rsc', LINK)).status).toBe(502);
  expect(JSON.stringify(await page.evaluate(() => hf.cache.entries()))).not.toContain('_rsc');
});

test('a stopped worker starts for a router, and holds the refresh of a page with no copy until the server is back', async ({
  site,
  open,
}) => {
  serveApp(site);
  const page = await open();
  await untilKept(page);
  site.cut();
  await page.evaluate(() => history.pushState(null, '', '/other'));
  await stopWorker(page);
  expect((await fetchFrom(page, '/?_rsc', LINK)).text).toBe('kept');
  const refreshing = fetchFrom(page, '/other?_rsc', REFRESH);
  expect((await fetchFrom(page, '/third?_rsc', REFRESH)).status).toBe(503);
  site.restore();
  expect((await refreshing).text).toBe('live');
});

test('on a stalled link, the kept page answers a router @slow', async ({ site, open }) => {
  const state = serveApp(site);
  const page = await open();
  await untilKept(page);
  state.server = 'stalled';
  expect((await fetchFrom(page, '/?_rsc', LINK)).text).toBe('kept');
});

test('when a framework renders the tag with another user, the kept pages go', async ({ site, open }) => {
  const tag = { user: 'ana' };
  serveApp(site, tag);
  const page = await open();
  await untilKept(page);
  // The worker asks for the page again, and a server that still named her would sign her in again.
  tag.user = '';
  await page.evaluate(() => document.querySelector('[data-user]').setAttribute('data-user', ''));
  const kept = () => page.evaluate(async () => (await (await caches.match('/'))?.text()) ?? '');
  await expect.poll(kept).not.toContain('"ana"');
  expect(await page.evaluate(() => hf.user.current())).toBeUndefined();
});

test('a refresh that a login on another origin turns away fails, as it would without a worker', async ({
  site,
  otherSite,
  open,
}) => {
  site.app.get('/other', (_request, response) => response.redirect(`${otherSite.url}/login`));
  serveApp(site);
  const page = await open();
  await untilKept(page);
  await page.evaluate(() => history.pushState(null, '', '/other'));
  await expect(fetchFrom(page, '/other?_rsc', REFRESH)).rejects.toThrow('Failed to fetch');
});

test('a kept page does not hide a redirect to a login on another origin', async ({
  site,
  otherSite,
  open,
}) => {
  site.app.use(({ query }, response, next) =>
    '_rsc' in query ? response.redirect(`${otherSite.url}/login`) : next(),
  );
  serveApp(site);
  const page = await open();
  await untilKept(page);
  // After an answer that is not data, Next loads the address as a whole page, which follows the redirect.
  expect((await fetchFrom(page, '/?_rsc', LINK)).status).toBe(503);
});

test("a renewal of the shown page's data waits out a gateway's error, but not the app's own", async ({
  site,
  open,
}) => {
  const state = serveApp(site);
  site.app.get('/_app/remote/:status', ({ params }, response) => response.sendStatus(Number(params.status)));
  const page = await open();
  await untilKept(page);
  const renew = (status: number) =>
    fetchFrom(page, `/_app/remote/${status}`, { headers: { 'X-SvelteKit-Pathname': '/' } });
  expect((await renew(503)).status).toBe(503);

  state.server = 'gateway';
  const renewing = renew(200);
  await expect.poll(() => site.arrivals('/_app/remote/200').length).toBeGreaterThan(1);
  state.server = 'up';
  expect((await renewing).status).toBe(200);

  site.cut();
  const refused = renew(503);
  await fetchFrom(page, '/?_rsc', LINK);
  site.restore();
  expect((await refused).status).toBe(503);
});

/** Opens a page whose buttons call an action of Next with a form, and cuts the site. */
async function openActions(site, open) {
  const buttons = '<button>Save</button><button>Sign off</button><button>Sign out</button>';
  site.serve('/', shellPage(buttons, { outbox: '/' }));
  const page = await open();
  await page.evaluate(() => {
    globalThis.act = () => {
      const body = new FormData();
      body.set('0', '["$K1"]');
      return fetch('/', { method: 'POST', headers: { 'Next-Action': '40'.repeat(21) }, body }).then(
        ({ status }) => status,
        ({ name }) => name,
      );
    };
    addEventListener('click', () => Object.assign(globalThis, { outcome: act() }));
  });
  site.cut();
  return page;
}

test('an action that takes its form is queued, unless its button signs out', async ({ site, open }) => {
  const page = await openActions(site, open);
  async function press(name: string) {
    await page.getByRole('button', { name }).click();
    return page.evaluate('outcome');
  }
  // A tab that takes over 200 ms to say what was pressed has its action queued.
  await expect.poll(() => press('Sign out')).toBe('TypeError');
  expect([await press('Save'), await press('Sign off')]).toEqual([202, 202]);
});

test('a later write does not overtake an action while its tab is asked about it', async ({ site, open }) => {
  const page = await openActions(site, open);
  await page.evaluate("Promise.all([act(), fetch('/later', { method: 'POST', body: new FormData() })])");
  expect(await page.evaluate(() => hf.outbox.list())).toMatchObject([
    { url: `${site.url}/` },
    { url: `${site.url}/later` },
  ]);
});
