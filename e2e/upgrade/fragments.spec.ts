import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { dropInPage, expect, fetchFrom, readCache, test } from '../harness/index.js';
import { updateNow } from '../lifecycle/deploys.js';
import { buildReleased, hasHistory } from './released-build.js';

test('what 0.1.0 cached for htmx, GraphQL, tRPC and jQuery still opens offline', async ({ site, open }) => {
  test.skip(!hasHistory, 'The history has no version 0.1.0 to build.');
  test.setTimeout(120_000);
  const current = await (await fetch(`${site.url}/holdfast.js`)).text();
  site.serve('/holdfast.js', readFileSync(join(await buildReleased(), 'dist/holdfast.js'), 'utf8'));
  site.serve('/', dropInPage({ cache: '/api/' }));
  const htmx = { headers: { 'HX-Request': 'true' } };
  const reads = [
    ['/api/rows', htmx, 'html', '<li>Sweep</li>'],
    ['/api/graphql?query=%7Bme%7D', {}, 'json', '{"data":{"me":1}}'],
    ['/api/trpc/a,b?batch=1&input=%7B%7D', {}, 'json', '[{"result":{"data":1}},{"result":{"data":2}}]'],
    [`/api/notes?_=${Date.now()}`, {}, 'json', '[]'],
  ];
  for (const [url, , type, body] of [...reads, ['/api/page', {}, 'html', '<!doctype html>']])
    site.app.get(url.split('?')[0], (_request, response) => response.type(type).send(body));
  site.app.get('/api/new', (_request, response) => response.send('<h1>A page</h1>'));
  const page = await open();
  for (const [url, init] of [...reads, ['/api/page']]) await fetchFrom(page, url, init);
  await expect.poll(() => readCache(page)).toHaveLength(5);

  site.serve('/holdfast.js', current);
  await updateNow(page);
  await fetchFrom(page, '/api/new');
  await expect.poll(() => readCache(page)).toHaveLength(6);
  site.cut();
  for (const [url, init, , body] of reads) expect((await fetchFrom(page, url, init)).text, url).toBe(body);
  for (const url of ['/api/page', '/api/new'])
    await expect(fetchFrom(page, url, htmx), url).rejects.toThrow('Failed to fetch');
});
