import { dropInPage, expect, stopWorker, test } from '../harness/index.js';

test('a body that a stop of the worker cuts short is an error', async ({ site, open }) => {
  site.serve('/', dropInPage({ cache: '/api/', outbox: '/api/' }));
  site.app.all('/api/report', (_request, response) => response.type('json').write('[1,'.repeat(1000)));
  const page = await open();
  const bodies = await page.evaluateHandle(async () => {
    const responses = await Promise.all(['GET', 'POST'].map((method) => fetch('/api/report', { method })));
    return responses.map((response) => response.text().catch(({ name }) => name));
  });
  await stopWorker(page);
  expect(await bodies.evaluate((all) => Promise.all(all))).toEqual(['TypeError', 'TypeError']);
});
