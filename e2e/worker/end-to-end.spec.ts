import { rateLimit } from 'express-rate-limit';
import { dropInPage, expect, fetchFrom, recordEvents, stopWorker, test } from '../harness/index.js';

test('one script tag makes an app read and write offline', async ({ site, open }) => {
  site.serve('/', dropInPage({ cache: '/api/', outbox: '/api/notes' }));
  site.app.get('/api/weather', (_request, response) => response.json({ degrees: 4 }));
  site.app.post('/api/notes', (_request, response) => response.status(201).json({ id: 1 }));
  const page = await open();

  const live = await fetchFrom(page, '/api/weather');
  expect(live.headers['cache-status']).toMatch(/^holdfast; fwd=/);

  site.cut();
  const stored = await fetchFrom(page, '/api/weather');
  expect(stored.text).toBe('{"degrees":4}');
  expect(stored.headers['cache-status']).toMatch(/^holdfast; hit/);

  const receipt = await fetchFrom(page, '/api/notes', { method: 'POST', body: 'Bring a coat' });
  const id = receipt.headers['holdfast-queued'];
  expect([receipt.status, JSON.parse(receipt.text)]).toEqual([202, { holdfast: { queued: id } }]);

  await stopWorker(page);
  expect(await page.evaluate(() => hf.outbox.list())).toMatchObject([
    { id, method: 'POST', url: `${site.url}/api/notes` },
  ]);

  site.restore();
  await expect.poll(() => site.arrivals('/api/notes')).not.toEqual([]);
  await expect.poll(() => page.evaluate(() => hf.outbox.list())).toEqual([]);
  await stopWorker(page);
  await page.evaluate(() => hf.outbox.flush());
  expect(site.arrivals('/api/notes').map(({ body }) => String(body))).toEqual(['Bring a coat']);
});

test('three tabs with one script tag share the configured budget, and earn no 429', async ({
  site,
  open,
}) => {
  const api = { limit: 10, windowMs: 1000 };
  site.serve('/', dropInPage({ config: { routes: [{ match: '/api/', budget: 'api' }], budgets: { api } } }));
  site.app.use('/api', rateLimit({ ...api, legacyHeaders: false }), (_request, response) =>
    response.send('ok'),
  );
  const tabs = [await open(), await open(), await open()];
  const published = await recordEvents(tabs[2], 'budget');
  const burst = (tab, n) =>
    tab.evaluate(
      (n) =>
        Promise.all(
          Array.from({ length: 10 }, (_, i) => fetch(`/api/${n}/${i}`).then(({ status }) => status)),
        ),
      n,
    );

  expect((await Promise.all(tabs.map(burst))).flat()).toEqual(Array(30).fill(200));
  expect(site.arrivals('/api/')).toHaveLength(30);
  expect(await published()).toContainEqual(expect.objectContaining({ name: 'api' }));
});
