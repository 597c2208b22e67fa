import { readFileSync } from 'node:fs';
import { bundle, expect, fetchFrom, readCache, root, test, waitForDrain } from '../harness/index.js';
import { codeUnder } from '../harness/manual.js';

async function expectOfflineRoundTrip(site, page) {
  await fetchFrom(page, '/api/notes');
  await expect.poll(() => readCache(page)).toHaveLength(1);
  site.cut();
  expect((await fetchFrom(page, '/api/notes')).text).toBe('[]');
  expect((await fetchFrom(page, '/api/notes', { method: 'PUT', body: 'work' })).status).toBe(202);
  site.restore();
  await waitForDrain(page);
  expect(site.arrivals('/api/').map(({ method }) => method)).toEqual(['GET', 'PUT']);
}

test.beforeEach(({ site }) => {
  site.app.all('/api/notes', (_request, response) => response.json([]));
});

test("the handler works inside Serwist's router, as the manual has it", async ({ site, open }) => {
  site.serve('/sw.js', bundle(codeUnder('docs/guides/workbox.md', 'In Serwist')[0]));

  await expectOfflineRoundTrip(site, await open());
});

test('the drop-in works under a strict Content-Security-Policy', async ({ site, page }) => {
  const policy =
    "default-src 'none'; script-src 'self'; connect-src 'self'; img-src data:; report-uri /violation";
  site.app.use(
    '/strict',
    (_request, response, next) => response.set('Content-Security-Policy', policy) && next(),
  );
  site.app.get('/strict/holdfast.js', (_request, response) =>
    response.type('js').send(readFileSync(`${root}/dist/holdfast.js`)),
  );
  site.app.get('/strict/', (_request, response) =>
    response.send(
      '<link rel="icon" href="data:,"><script src="holdfast.js" data-shell data-cache="/api/" data-outbox="/api/"></script>',
    ),
  );
  await page.goto(`${site.url}/strict/`);
  await page.evaluate(() => Holdfast.ready.then(() => {}));
  await expectOfflineRoundTrip(site, page);

  // One violation on purpose shows that reports do arrive.
  await page.evaluate(() =>
    document.head.append(Object.assign(document.createElement('img'), { src: '/canary.png' })),
  );
  await expect
    .poll(() => site.arrivals('/violation').map(({ body }) => JSON.parse(body)['csp-report']['blocked-uri']))
    .toEqual([`${site.url}/canary.png`]);
});
