import { expect, fetchFrom, test } from '../harness/index.js';
import { flush, queue, scriptApi, writesAt } from '../outbox/kit.js';

function worker({ createWorker, traceContext }, options) {
  const routes = [{ match: 'http://*/api/', retry: { baseMs: 1 }, outbox: true }];
  createWorker({ routes, use: [traceContext(options)] }).listen();
}

const parents = (arrivals) => arrivals.map(({ headers }) => headers.traceparent);

function expectOneTrace(arrivals) {
  const [first, second] = parents(arrivals);
  expect(first).toMatch(/^00-[\da-f]{32}-[\da-f]{16}-01$/);
  expect(second.slice(0, 35)).toBe(first.slice(0, 35));
  expect(second).not.toBe(first);
}

test("retries and replays share a trace, and the app's own header is kept", async ({ site, open }) => {
  const statuses = [503];
  site.app.get('/api/:name', (_request, response) => response.sendStatus(statuses.shift() ?? 200));
  scriptApi(site, 503);
  site.worker(worker, {});
  const page = await open();

  await fetchFrom(page, '/api/flaky');
  expectOneTrace(site.arrivals('/api/flaky'));
  await queue(page, '/api/notes', 'note');
  await flush(page);
  expectOneTrace(writesAt(site));
  expect(writesAt(site).map(({ body }) => `${body}`)).toEqual(['note', 'note']);
  await fetchFrom(page, '/api/other');
  expect(new Set(parents(site.arrivals('/api/')).map((value) => value.slice(3, 35))).size).toBe(3);

  const traceparent = `00-${'a'.repeat(32)}-${'b'.repeat(16)}-00`;
  await fetchFrom(page, '/api/own', { headers: { traceparent } });
  await page.goto(`${site.url}/api/page`);
  expect(parents([...site.arrivals('/api/own'), ...site.arrivals('/api/page')])).toEqual([
    traceparent,
    undefined,
  ]);
});

test('an origin that is not listed sees no preflight, and a read redirected there works', async ({
  site,
  otherSite,
  open,
}) => {
  otherSite.app.get('/api/:name', (_request, response) =>
    response.set('Access-Control-Allow-Origin', '*').send('far'),
  );
  site.app.get('/api/moved', (_request, response) => response.redirect(`${otherSite.url}/api/moved`));
  site.worker(worker, {});
  const page = await open();

  expect((await fetchFrom(page, `${otherSite.url}/api/direct`)).text).toBe('far');
  expect(otherSite.arrivals().map(({ method, headers }) => [method, headers.traceparent])).toEqual([
    ['GET', undefined],
  ]);
  expect((await fetchFrom(page, '/api/moved')).text).toBe('far');
});

test('a listed origin gets the header, sampled as configured', async ({ site, otherSite, open }) => {
  otherSite.app.use((_request, response) =>
    response
      .set({ 'Access-Control-Allow-Origin': '*', 'Access-Control-Allow-Headers': 'traceparent' })
      .send('far'),
  );
  site.worker(worker, { origins: [otherSite.url], sampleRate: 0 });
  await fetchFrom(await open(), `${otherSite.url}/api/town`);
  expect(parents(otherSite.arrivals())).toEqual([undefined, expect.stringMatching(/^00-.*-00$/)]);
});
