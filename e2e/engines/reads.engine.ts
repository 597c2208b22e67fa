import { dropInPage, expect, fetchFrom } from '../harness/index.js';
import { test } from './fixtures.js';

const storedCount = (tab) => tab.evaluate(async () => (await hf.cache.entries()).length);

test('offline, a read gets its stored copy and says so; one never stored fails', async ({ site, open }) => {
  site.app.get('/api/town', (_request, response) => response.json({ name: 'Tromsø' }));
  site.serve('/', dropInPage({ cache: '/api/' }));
  const tab = await open();
  expect((await fetchFrom(tab, '/api/town')).headers['cache-status']).toMatch(/^holdfast; fwd=/);
  await expect.poll(() => storedCount(tab)).toBe(1);

  site.cut();
  expect(await fetchFrom(tab, '/api/town')).toMatchObject({
    status: 200,
    text: '{"name":"Tromsø"}',
    headers: { 'cache-status': expect.stringMatching(/^holdfast; hit;.*detail=/), age: expect.any(String) },
  });
  expect(await tab.evaluate(() => fetch('/api/other').catch(({ name }) => name))).toBe('TypeError');
});
