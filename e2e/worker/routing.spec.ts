import { dropInPage, expect, fetchFrom, recordEvents, stopWorker, test } from '../harness/index.js';

function tagRoutes({ createWorker }) {
  const tag = (name) => async (_context, next) => {
    const response = await next();
    return new Response(response.body, { status: response.status, headers: { 'x-route': name } });
  };
  createWorker({
    routes: [
      { match: '/api/*/photos', use: [tag('star')] },
      { match: /\.csv$/g, use: [tag('regexp')] },
      { match: new URLPattern({ pathname: '/town/:name' }), use: [tag('pattern')] },
      { match: ({ url }) => url.searchParams.has('draft'), use: [tag('function')] },
      { match: '/api/', methods: ['post'], use: [tag('post')] },
      { match: '/api/', exclude: '/api/auth/', use: [tag('rest')] },
    ],
  }).listen();
}

test.beforeEach(({ site }) => {
  site.app.use((_request, response) => response.send('ok'));
});

test('the first route that matches handles a request', async ({ site, open }) => {
  site.worker(tagRoutes);
  const page = await open();
  const routeOf = async (url, init?) => (await fetchFrom(page, url, init)).headers['x-route'];

  expect(await routeOf('/api/7/photos/1')).toBe('star');
  expect([await routeOf('/a.csv'), await routeOf('/a.csv#top')]).toEqual(['regexp', 'regexp']);
  expect(await routeOf('/town/oslo')).toBe('pattern');
  expect(await routeOf('/x?draft')).toBe('function');
  expect(await routeOf('/api/x', { method: 'POST' })).toBe('post');
  expect(await routeOf('/api/x')).toBe('rest');
});

test('a request that is unmatched, excluded or marked to bypass is not touched', async ({ site, open }) => {
  site.worker(tagRoutes);
  const page = await open();
  const touched = async (url) => {
    const [response] = await Promise.all([page.waitForEvent('response'), fetchFrom(page, url)]);
    return response.fromServiceWorker();
  };

  expect(await touched('/api/x')).toBe(true);
  expect(await touched('/other')).toBe(false);
  expect(await touched('/api/auth/login')).toBe(false);
  expect(await touched('/api/x#holdfast-bypass')).toBe(false);
});

test("extensions run in order: the worker's, then the route's, and requests before attempts", async ({
  site,
  open,
}) => {
  site.worker(({ createWorker }) => {
    const mark = (name) => (context, next) => {
      const headers = new Headers(context.request.headers);
      headers.append('x-order', name);
      return next({ request: new Request(context.request, { headers }) });
    };
    createWorker({
      use: [{ attempt: mark('worker-attempt') }, mark('worker')],
      routes: [{ match: '/api/', use: [{ request: mark('route'), attempt: mark('route-attempt') }] }],
    }).listen();
  });
  await fetchFrom(await open(), '/api/x');

  expect(site.arrivals('/api/')[0].headers['x-order']).toBe('worker, route, worker-attempt, route-attempt');
});

test("the priority header is stripped, and the page's referrer is kept", async ({ site, open }) => {
  site.worker({ routes: [{ match: '/api/' }] });
  await fetchFrom(await open('/?here'), '/api/x', { headers: { 'Holdfast-Priority': 'high' } });

  const [{ headers }] = site.arrivals('/api/');
  expect(headers['holdfast-priority']).toBeUndefined();
  expect(headers.referer).toBe(`${site.url}/?here`);
});

test('the drop-in knows its routes on the very request that restarts it', async ({ site, open }) => {
  site.serve('/', dropInPage({ cache: '/api/' }));
  const page = await open();
  const requests = await recordEvents(page, 'request');
  await stopWorker(page);
  await fetchFrom(page, '/api/x');

  await expect
    .poll(requests)
    .toContainEqual(expect.objectContaining({ url: `${site.url}/api/x`, route: '/api/', status: 200 }));
});
