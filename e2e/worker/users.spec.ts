import {
  dropInPage,
  expect,
  fetchFrom,
  readOutbox,
  recordEvents,
  rejection,
  stopWorker,
  test,
  waitForDrain,
} from '../harness/index.js';

const ana = { id: 'ana', headers: { Authorization: 'Bearer ana-1' } };
const signIn = (page, user) => page.evaluate((user) => hf.user.signIn(user), user);
const shown = (site) => site.arrivals('/api/').map(({ headers }) => headers.authorization);

function allowAll(_request, response) {
  response
    .set({ 'Access-Control-Allow-Origin': '*', 'Access-Control-Allow-Headers': 'authorization' })
    .send('ok');
}

test('credentials survive a worker stop, yield to a header of the app, and end at sign-out', async ({
  site,
  open,
}) => {
  site.app.use(allowAll);
  site.worker({ routes: [{ match: '/api/' }] });
  const page = await open();
  await signIn(page, ana);
  await stopWorker(page);

  await fetchFrom(page, '/api/x');
  await fetchFrom(page, '/api/x', { headers: { Authorization: 'Bearer own' } });
  await fetchFrom(page, '/api/x', { credentials: 'omit' });
  await page.evaluate(() => hf.user.signOut());
  await fetchFrom(page, '/api/x');
  expect(shown(site)).toEqual(['Bearer ana-1', 'Bearer own', undefined, undefined]);
});

test('credentials go only to the origins that they were given for', async ({ site, otherSite, open }) => {
  for (const each of [site, otherSite]) each.app.use(allowAll);
  site.worker({ routes: [{ match: ['/api/', `${otherSite.url}/api/`] }] });
  const page = await open();
  const lastShown = async () => {
    await fetchFrom(page, '/api/x');
    await fetchFrom(page, `${otherSite.url}/api/x`);
    return [shown(site).at(-1), shown(otherSite).at(-1)];
  };

  await signIn(page, ana);
  expect(await lastShown()).toEqual(['Bearer ana-1', undefined]);
  await signIn(page, { ...ana, origins: [otherSite.url] });
  expect(await lastShown()).toEqual([undefined, 'Bearer ana-1']);
  await signIn(page, { id: 'ana' });
  expect(await lastShown()).toEqual([undefined, 'Bearer ana-1']);
});

test('a header that HTTP cannot carry is refused without repeating the secret', async ({ site, open }) => {
  site.worker({});
  const { code, message } = await rejection(
    await open(),
    "hf.user.signIn({ id: 'a', headers: { K: 'secret\\nx: y' } })",
  );

  expect(code).toBe('argument');
  expect(message).toContain('user.headers.K');
  expect(message).not.toContain('secret');
});

function refreshingWorker({ createWorker }) {
  createWorker({
    routes: [{ match: '/api/notes', outbox: true }, { match: '/' }],
    auth: {
      async refresh() {
        const response = await fetch('/token', { method: 'POST' });
        if (!response.ok) throw new Error('No token');
        return { Authorization: await response.text() };
      },
    },
  }).listen();
}

test('401s in three tabs start one refresh, and each request is sent again whole', async ({ site, open }) => {
  let answerToken = () => {};
  const refused = new Promise((resolve) => {
    answerToken = resolve;
  });
  site.app.post('/token', (_request, response) => refused.then(() => response.send('Bearer ana-2')));
  site.app.post('/api/echo', (request, response) => {
    if (site.arrivals('/api/').length === 3) answerToken();
    response.status(request.get('authorization') === 'Bearer ana-2' ? 200 : 401).send(request.body);
  });
  site.worker(refreshingWorker);
  const tabs = [await open(), await open(), await open()];
  await signIn(tabs[0], ana);

  const answers = await Promise.all(
    tabs.map((tab, n) => fetchFrom(tab, '/api/echo', { method: 'POST', body: `tab ${n}` })),
  );
  expect(answers.map(({ status, text }) => [status, text])).toEqual([
    [200, 'tab 0'],
    [200, 'tab 1'],
    [200, 'tab 2'],
  ]);
  expect(site.arrivals('/token')).toHaveLength(1);
});

test('when the refresh fails, the page gets the 401', async ({ site, open }) => {
  site.app.use((_request, response) => response.sendStatus(401));
  site.worker(refreshingWorker);
  const page = await open();
  await signIn(page, ana);

  expect((await fetchFrom(page, '/api/x')).status).toBe(401);
  expect([site.arrivals('/api/').length, site.arrivals('/token').length]).toEqual([1, 1]);
});

test('a request that is held while the user changes is not sent as the next one', async ({ site, open }) => {
  site.app.use(allowAll);
  site.worker(({ createWorker }) => {
    const released = new Promise((resolve) =>
      self.addEventListener('message', ({ data }) => data === 'go' && resolve()),
    );
    const hold = (context, next) => {
      context.trace('test', 'held');
      return released.then(() => next());
    };
    createWorker({ routes: [{ match: '/api/', use: [{ attempt: hold }] }] }).listen();
  });
  const page = await open();
  await signIn(page, ana);
  const requests = await recordEvents(page, 'request');
  const outcome = fetchFrom(page, '/api/x', { method: 'POST' }).catch(() => 'network error');
  await expect
    .poll(async () => (await requests()).flatMap(({ steps }) => steps))
    .toContainEqual(expect.objectContaining({ outcome: 'held' }));

  await signIn(page, { id: 'ben', headers: { Authorization: 'Bearer ben' } });
  await page.evaluate(() => navigator.serviceWorker.controller.postMessage('go'));
  expect(await outcome).toBe('network error');
  expect(site.arrivals('/api/')).toEqual([]);
});

test("a page's first fetch belongs to the user that its own tag names", async ({ site, page }) => {
  site.app.use(allowAll);
  const config = { routes: [{ match: '/api/' }], auth: { ownerHeader: 'X-Owner' } };
  const early = '<script>window.sent = fetch("/api/x", { method: "POST" })</script>';
  site.serve('/ana', dropInPage({ config, user: 'ana' }));
  site.serve('/zoe', early + dropInPage({ config, user: 'zoë & co' }));
  site.serve('/out', early + dropInPage({ config, user: '' }));

  for (const path of ['/ana', '/zoe', '/out']) {
    await page.goto(site.url + path);
    await page.evaluate('Promise.all([ready, window.sent]).then(() => {})');
  }
  expect(site.arrivals('/api/').map(({ headers }) => headers['x-owner'])).toEqual([
    'zo%C3%AB%20%26%20co',
    undefined,
  ]);
});

test("the page after a cookie login does not start sending the last user's writes", async ({
  site,
  open,
}) => {
  const config = { routes: [{ match: '/api/', outbox: true }] };
  site.app.post('/api/x', (_request, response) => response.sendStatus(201));
  site.serve('/ana', dropInPage({ config, user: 'ana' }));
  site.serve('/ben', dropInPage({ config, user: 'ben' }));
  const page = await open('/ana');
  site.cut();
  await fetchFrom(page, '/api/x', { method: 'POST', body: 'ana' });
  await page.goto('about:blank');
  await stopWorker(page);
  site.restore();

  const next = await open('/ben');
  await fetchFrom(next, '/api/x', { method: 'POST', body: 'ben' });
  await next.evaluate(() => hf.outbox.flush());
  expect(site.arrivals('/api/').map(({ body }) => String(body))).toEqual(['ben']);
});

/** Ana has a cached read and a queued write, and the worker is stopped. */
async function afterAna(site, open) {
  const config = { routes: [{ match: '/api/', cache: 'cache-first', outbox: true }] };
  const names = ['ana'];
  site.app.get('/api/me', (_request, response) => response.send(names.shift() ?? 'ben'));
  site.app.post('/api/x', (_request, response) => response.sendStatus(201));
  const tag = (user) => dropInPage({ config, user });
  site.app.get('/ana', (_request, response) => response.set('Cache-Control', 'no-cache').send(tag('ana')));
  const page = await open('/ana');
  await fetchFrom(page, '/api/me');
  site.cut();
  await fetchFrom(page, '/api/x', { method: 'POST', body: 'ana' });
  await page.goto('about:blank');
  await stopWorker(page);
  site.restore();
  return { page, tag };
}

test("a page that is slow to name its user gets nothing of the last user's", async ({ site, open }) => {
  const { page, tag } = await afterAna(site, open);
  // The tag loads only once the early read has had its answer.
  const early = `<script>me = fetch('/api/me').then((r) => r.text()); me.then(() => fetch('/go'))</script>`;
  const go = new Promise((resolve) => site.app.get('/go', (_request, response) => resolve(response.end())));
  site.app.get('/slow.js', (_request, response) => go.then(() => response.type('js').end()));
  site.serve('/ben', `${early}<script src="/slow.js"></script>${tag('ben')}`);
  await page.goto(`${site.url}/ben`);

  expect(await page.evaluate('ready.then((hf) => hf.outbox.flush()).then(() => me)')).toBe('ben');
  expect(site.arrivals('/api/x')).toEqual([]);
});

test("going back to the last user's page does not send their writes", async ({ site, open }) => {
  const { page, tag } = await afterAna(site, open);
  site.serve('/ben', tag('ben'));
  await page.goto(`${site.url}/ben`);
  await page.evaluate('ready.then(() => {})');
  await page.goBack();
  await page.goBack();

  expect(
    await page.evaluate('ready.then((hf) => hf.outbox.flush()).then(() => hf.user.current())'),
  ).toBeUndefined();
  expect([site.arrivals('/ana').length, site.arrivals('/api/x')]).toEqual([1, []]);
});

test("another site's form does not get the user's credentials", async ({ site, otherSite, open }) => {
  const form = `<form method="post" action="${site.url}/api/transfer"><button>Send</button></form>`;
  site.app.use(allowAll);
  for (const each of [site, otherSite]) each.serve('/form', form);
  site.worker({ routes: [{ match: '/api/' }] });
  const page = await open();
  await signIn(page, ana);

  for (const { url } of [site, otherSite]) {
    await page.goto(`${url}/form`);
    await page.getByRole('button').click();
    await page.waitForURL('**/transfer');
  }
  expect(shown(site)).toEqual(['Bearer ana-1', undefined]);
});

test('a refresh that a read starts also resumes paused writes', async ({ site, open }) => {
  let issuing = false;
  site.app.post('/token', (_request, response) => response.status(issuing ? 200 : 500).send('Bearer ana-2'));
  site.app.use((request, response) =>
    response.sendStatus(request.get('authorization') === 'Bearer ana-2' ? 200 : 401),
  );
  site.worker(refreshingWorker);
  const page = await open();
  await signIn(page, ana);
  site.cut();
  await fetchFrom(page, '/api/notes', { method: 'POST' });
  site.restore();
  await expect.poll(() => readOutbox(page)).toMatchObject([{ state: 'paused' }]);

  issuing = true;
  expect((await fetchFrom(page, '/api/x')).status).toBe(200);
  await waitForDrain(page);
});
