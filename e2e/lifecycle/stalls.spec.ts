import { expect, fetchFrom, stopWorker, test } from '../harness/index.js';
import { endpoint, heading, shellPage, untilKept } from './shell-kit.js';

test('the page arrives, and its kept scripts stall before or within their bodies, or break off @slow', async ({
  site,
  otherSite: cdn,
  open,
}) => {
  let isBroken = false;
  const scripts = ['/silent.js', '/half.js', '/cut.js', `${cdn.url}/silent.js`];
  site.serve(
    '/',
    shellPage(`<script>ran = 0</script>${scripts.map((src) => `<script src="${src}"></script>`).join('')}`),
  );
  for (const { app } of [site, cdn]) {
    app.get('/:name.js', ({ params: { name } }, response) => {
      response.type('js').set({ 'Cache-Control': 'no-cache', 'Access-Control-Allow-Origin': '*' });
      if (!isBroken) response.send('ran++');
      else if (name !== 'silent')
        response.write(' '.repeat(2000), () => name === 'cut' && response.destroy());
    });
  }
  const page = await open();
  await untilKept(page);
  await stopWorker(page);
  isBroken = true;
  await page.reload({ timeout: 30_000 });
  expect(await page.evaluate('ran')).toBe(scripts.length);
});

test('on a stalled link, a page, its script, three reads and the next page cost one timeout in all @slow', async ({
  site,
  page,
}) => {
  let isStalled = false;
  site.serve('/', undefined);
  site.app.use((_request, _response, next) => isStalled || next());
  endpoint(site, '/', 'html', shellPage('<h1>App</h1><script src="/app.js"></script>', { cache: '/api/' }));
  endpoint(site, '/app.js', 'js', '');
  endpoint(site, '/api/:name', 'json', '1');
  let timeouts = 0;
  async function countTimeouts(step) {
    const startedAt = Date.now();
    const result = await step();
    // The page's timeout is 4 s, and no other is shorter.
    if (isStalled) timeouts += Math.floor((Date.now() - startedAt) / 4000);
    return result;
  }
  async function visit() {
    await countTimeouts(() => page.goto(site.url));
    await countTimeouts(() => page.evaluate('ready.then(() => {})'));
    for (const name of ['a', 'b', 'c'])
      expect((await countTimeouts(() => fetchFrom(page, `/api/${name}`))).text).toBe('1');
  }
  await visit();
  await untilKept(page);
  await expect.poll(() => page.evaluate(async () => (await hf.cache.entries()).length)).toBe(3);

  isStalled = true;
  await visit();
  await visit();
  expect(await heading(page)).toBe('App');
  expect(timeouts).toBe(1);
});
