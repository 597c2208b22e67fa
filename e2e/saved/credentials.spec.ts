import { dropInPage, expect, fetchFrom, test } from '../harness/index.js';
import { names, read, save, serveJobPages, shown, wholeJob } from './kit.js';

const part = (value: object) => Buffer.from(JSON.stringify(value)).toString('base64url');
const as = (sub: string, iat: number) => ({
  headers: { authorization: `Bearer ${part({ alg: 'HS256' })}.${part({ sub, iat })}.c2ln` },
});

test("a set belongs to the user that its token names, and is refreshed with that user's latest token", async ({
  site,
  open,
}) => {
  site.app.use('/api', (_request, response) => response.send('Job'));
  site.serve('/', dropInPage({ cache: '/api/', adapters: 'jwt' }));
  const page = await open();
  await save(page, 'day', ['/api/job'], { ...as('ana', 1), refreshMs: 1000 });
  expect(await names(page)).toEqual(['day']);

  await fetchFrom(page, '/api/me', as('ana', 2));
  await expect
    .poll(() => site.arrivals('/api/job').at(-1).headers.authorization)
    .toBe(as('ana', 2).headers.authorization);

  await fetchFrom(page, '/api/me', as('ben', 3));
  await expect.poll(() => names(page)).toEqual([]);
});

test('an answer that was fetched without cookies does not replace a saved one that had them', async ({
  site,
  open,
}) => {
  let version = 1;
  site.app.get('/api/:id', ({ headers, params }, response) =>
    response.type('text').send(`${params.id} v${version} for ${headers.cookie ?? 'nobody'}`),
  );
  site.serve('/', dropInPage({ cache: '/api/' }));
  const page = await open();
  await page.evaluate('document.cookie = "user=ana"');
  await save(page, 'day', ['/api/a', '/api/b']);
  const bytes = async () => (await page.evaluate(() => hf.cache.saved()))[0].bytes;
  const before = await bytes();

  // The renewal of the second copy shows that the worker has also dealt with the first.
  version = 1000;
  await fetchFrom(page, '/api/a', { credentials: 'omit' });
  await fetchFrom(page, '/api/b');
  await expect.poll(bytes).toBeGreaterThan(before);
  site.cut();
  expect(await read(page, '/api/a', '/api/b')).toEqual(['a v1 for user=ana', 'b v1000 for user=ana']);
});

test('a page that is saved in a set with a token opens by a navigation, which has none', async ({
  site,
  open,
}) => {
  serveJobPages(site, { shell: '', cache: '/api/' });
  site.app.use('/api', ({ headers }, response) => response.type('text').send(headers.authorization));
  const page = await open();
  expect((await save(page, 'day', ['/jobs/17', '/api/job'], as('ana', 1))).failed).toEqual([]);

  site.cut();
  await page.goto(`${site.url}/jobs/17`);

  await expect.poll(() => shown(page)).toEqual(wholeJob(17));
  expect((await fetchFrom(page, '/api/job', as('ana', 1))).text).toBe(as('ana', 1).headers.authorization);
});
