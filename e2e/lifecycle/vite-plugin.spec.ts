import { mkdir, readFile, rm, symlink } from 'node:fs/promises';
import { join } from 'node:path';
import { holdfast } from 'holdfast-sw/vite';
import { build, createServer } from 'vite';
import { expect, fetchFrom, root, test } from '../harness/index.js';
import { scratch, writeFiles } from '../harness/packed.js';

let folder: string;

const main = (text) => `document.title = '${text}'; import.meta.hot?.accept();`;
const config = (options = {}) => ({
  root: folder,
  base: '/app/',
  configFile: false,
  logLevel: 'silent',
  plugins: [holdfast({ worker: 'sw.ts', ...options })],
});

test.beforeEach(async () => {
  folder = await scratch();
  await mkdir(join(folder, 'node_modules'));
  await symlink(root, join(folder, 'node_modules/holdfast-sw'));
  await writeFiles(folder, {
    'index.html': '<!doctype html><head></head><script type="module" src="/main.ts"></script>',
    'main.ts': main('one'),
    'public/film.mp4': 'x'.repeat(100_000),
    'public/.well-known/secret': '',
    'sw.ts': `import { appShell, createWorker } from 'holdfast-sw/sw';
      createWorker({
        routes: [{ match: '/api/', use: [async () => new Response(import.meta.env.BASE_URL)] }, { match: '/', cache: 'cache-first' }],
        use: [appShell({ fallback: 'index.html' })],
      }).listen();`,
  });
});

test.afterEach(() => rm(folder, { recursive: true }));

test('with the dev server the routes work, and edits show even under a catch-all cache', async ({ page }) => {
  const server = await createServer({
    ...config(),
    server: { host: '127.0.0.1', port: 0, fs: { strict: false } },
  });
  try {
    await page.goto((await server.listen()).resolvedUrls.local[0]);
    await page.evaluate(() => Holdfast.ready.then(() => {}));
    await page.reload();
    expect((await fetchFrom(page, '/api/x')).text).toBe('/app/');

    await writeFiles(folder, { 'main.ts': main('two') });
    await expect(page).toHaveTitle('two');
    await page.reload();
    await expect(page).toHaveTitle('two');
    expect(await page.evaluate(() => caches.keys())).toEqual([]);
  } finally {
    await server.close();
  }
});

test('a file over the limit stops the build until it is excluded, and the page gets no inline script', async () => {
  await expect(build(config({ maxFileBytes: 90_000 }))).rejects.toThrow(
    /film\.mp4 has 100000 bytes.*exclude/,
  );
  await build(config({ maxFileBytes: 90_000, exclude: '**/*.mp4' }));

  const [list] = (await readFile(join(folder, 'dist/sw.js'), 'utf8')).match(/\[.*\]/);
  expect(JSON.parse(list).map(({ url }) => url)).toEqual([
    expect.stringMatching(/^\/app\/assets\/.*\.js$/),
    '/app/index.html',
  ]);
  expect((await readFile(join(folder, 'dist/index.html'), 'utf8')).match(/<script[^>]*>/g)).toEqual([
    expect.stringContaining('src='),
  ]);
});

test("with the assets on a CDN, the pages are listed as the site's own", async () => {
  await build({ ...config({ exclude: '**/*.mp4' }), base: 'https://cdn.test/app/' });
  const [list] = (await readFile(join(folder, 'dist/sw.js'), 'utf8')).match(/\[.*\]/);
  expect(JSON.parse(list).map(({ url }) => url)).toEqual([
    expect.stringContaining('https://cdn.test/app/assets/'),
    './index.html',
  ]);
});

test('a worker source that does not exist is named', async () => {
  await expect(build(config({ worker: 'nope.ts' }))).rejects.toThrow(
    /holdfast\.worker is .*nope\.ts, which does not exist/,
  );
});
