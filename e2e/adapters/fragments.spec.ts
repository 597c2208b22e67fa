import { dropInPage, expect, fetchFrom, readCache, test } from '../harness/index.js';

const ASKING = {
  htmx: { 'HX-Request': 'true', 'HX-Target': 'list' },
  frame: { 'Turbo-Frame': 'list' },
  stream: { Accept: 'text/vnd.turbo-stream.html, text/html' },
};

test('with no Vary, a page and its fragments are never taken for each other, on Back or offline', async ({
  site,
  open,
}) => {
  const tag = dropInPage({ cache: '/tasks' });
  site.serve('/', tag);
  site.app.get('/tasks', ({ headers }, response) => response.send(headers.kind ?? `${tag}<h1>Tasks</h1>`));
  const page = await open();
  const fragments = () =>
    Promise.all(
      Object.entries(ASKING).map(
        async ([kind, headers]) => (await fetchFrom(page, '/tasks', { headers: { ...headers, kind } })).text,
      ),
    );
  expect(await fragments()).toEqual(Object.keys(ASKING));
  await page.evaluate(() => history.pushState(null, '', '/tasks'));
  await page.goto(`${site.url}/?elsewhere`);
  await page.goBack();
  await expect(page.locator('body')).toHaveText('Tasks');
  await expect.poll(() => readCache(page)).toHaveLength(4);

  site.cut();
  await page.reload();
  await expect(page.locator('body')).toHaveText('Tasks');
  expect(await fragments()).toEqual(Object.keys(ASKING));
  await expect(fetchFrom(page, '/tasks', { headers: { 'HX-Request': 'true' } })).rejects.toThrow(
    'Failed to fetch',
  );
});
