import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { bundle, expect, fetchFrom, root, test } from '../harness/index.js';
import { codeUnder } from '../harness/manual.js';

const PAGE = 'docs/architecture.md';

test('every file and folder that the architecture page names exists', () => {
  const paths = readFileSync(join(root, PAGE), 'utf8').match(/(?<=`)(sw|src|e2e)\/[\w./-]+(?=`)/g);

  expect(paths).toContain('sw/kernel/pipeline.ts');
  expect(paths.filter((path) => !existsSync(join(root, path)))).toEqual([]);
});

test("the architecture page's own feature runs beside the cache", async ({ site, open }) => {
  site.serve('/sw.js', bundle(codeUnder(PAGE, 'A feature of your own')[0]));
  site.app.get('/api/:name', (request, response) => response.send(request.params.name));
  const page = await open();
  const counts = [];
  const read = async (name) => counts.push((await fetchFrom(page, `/api/${name}`)).headers['network-count']);

  for (const name of ['a', 'a', 'b']) await read(name);
  await page.evaluate(() => hf.user.signOut());
  await read('a');
  expect(counts).toEqual(['1', '1', '2', '1']);
});
