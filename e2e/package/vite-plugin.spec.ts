import { mkdir, readFile, rm, symlink } from 'node:fs/promises';
import { join } from 'node:path';
import { holdfast } from 'holdfast-sw/vite';
import { build, createServer, preview, resolveConfig } from 'vite';
import { freePort } from '../engines/drivers/free-port.js';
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

/** Loads a page of the dev server, which tells of an edit only those pages whose socket is open by then. */
async function loadConnected(page, load) {
  await Promise.all([page.waitForEvent('console', (line) => line.text() === '[vite] connected.'), load()]);
}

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
    const [url] = (await server.listen()).resolvedUrls.local;
    await loadConnected(page, () => page.goto(url));
    await page.evaluate(() => Holdfast.ready.then(() => {}));
    await loadConnected(page, () => page.reload());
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

const listed = async () =>
  JSON.parse((await readFile(join(folder, 'dist/sw.js'), 'utf8')).match(/\[.*\]/)[0]).map(({ url }) => url);

/** A plugin that writes a file when Vite has finished, as those for sitemaps do. */
const writing = (name) => ({ name: 'late', closeBundle: () => writeFiles(folder, { [`dist/${name}`]: '' }) });

test('a file that another plugin writes last of all is listed', async () => {
  const { plugins, ...rest } = config();
  await build({ ...rest, plugins: [...plugins, writing('late.json')] });
  expect(await listed()).toContain('/app/late.json');
});

test("another worker with our worker's name stops the build, but our own from an earlier build does not", async () => {
  const { plugins, ...rest } = config();
  await build(config());
  await build({ ...config(), build: { emptyOutDir: false } });
  await expect(build({ ...rest, plugins: [...plugins, writing('sw.js')] })).rejects.toThrow(
    /dist.sw\.js is another worker.*Move its code into sw\.ts/,
  );
  await writeFiles(folder, { 'public/old.js': '' });
  await expect(build(config({ replaces: 'old.js' }))).rejects.toThrow(/public.old\.js is another worker/);
});

test('a plain app is built as one, although it has a plugin of Nuxt UI', async () => {
  const { plugins, ...rest } = config();
  await build({ ...rest, plugins: [{ name: 'nuxt:ui:env' }, ...plugins] });
  expect(await listed()).toContain('/app/index.html');
});

test('a build with no HTML stops, until the app registers the worker itself', async () => {
  const withoutHtml = { build: { rolldownOptions: { input: join(folder, 'main.ts') } } };
  await expect(build({ ...config(), ...withoutHtml })).rejects.toThrow(/no HTML page.*register: false/);
  await build({ ...config({ register: false }), ...withoutHtml });
  expect(await listed()).toContainEqual(expect.stringContaining('/app/assets/main-'));
});

test("among Astro's Vite plugins, and beside SvelteKit's own worker, the build stops with the remedy", async () => {
  const beside = (plugin) => build({ ...config(), plugins: [plugin, holdfast({ worker: 'sw.ts' })] });
  await expect(beside({ name: 'astro:build' })).rejects.toThrow(/Move it to integrations/);

  await writeFiles(folder, { 'src/service-worker.ts': '' });
  const kit = {
    files: { serviceWorker: join(folder, 'src/service-worker') },
    serviceWorker: { register: true },
  };
  await expect(beside({ name: 'vite-plugin-sveltekit-setup', api: { options: { kit } } })).rejects.toThrow(
    /SvelteKit builds .*service-worker\.ts.*replaces: 'service-worker\.js'/,
  );
});

test("React Router's pages outside the base stop the build, until the app registers the worker itself", async () => {
  const reactRouterConfig = { basename: '/', buildDirectory: join(folder, 'build') };
  const __reactRouterPluginContext = { entryClientFilePath: join(folder, 'main.ts'), reactRouterConfig };
  const resolve = (options) => resolveConfig({ ...config(options), __reactRouterPluginContext }, 'build');
  await expect(resolve({})).rejects.toThrow('cannot control the pages under /');
  expect((await resolve({ register: false })).base).toBe('/app/');
});

test('under the dev server the tag serves no copy of a file, and a build on that port is kept again', async ({
  page,
}) => {
  const tag = '<script src="/holdfast.js" data-shell data-cache="/"></script>';
  await writeFiles(folder, {
    'index.html': `<!doctype html><head>${tag}</head><script type="module" src="/main.ts"></script>`,
    'public/holdfast.js': await readFile(join(root, 'dist/holdfast.js'), 'utf8'),
    'public/data.txt': 'data',
  });
  const plain = { root: folder, configFile: false, logLevel: 'silent' };
  const address = { host: '127.0.0.1', port: await freePort(), strictPort: true };
  const url = `http://127.0.0.1:${address.port}/`;
  const server = await createServer({ ...plain, server: address });
  try {
    await server.listen();
    await loadConnected(page, () => page.goto(url));
    await page.evaluate('Holdfast.ready.then(() => {})');
    await loadConnected(page, () => page.reload());
    await writeFiles(folder, { 'main.ts': main('two') });
    await expect(page).toHaveTitle('two');
    await loadConnected(page, () => page.reload());
    await fetchFrom(page, '/data.txt');
    await expect
      .poll(() => page.evaluate('Holdfast.ready.then((hf) => hf.cache.entries())'))
      .toMatchObject([{ url: `${url}data.txt` }]);

    await writeFiles(folder, { 'main.ts': 'a typing error' });
    await expect(page.locator('vite-error-overlay')).toBeAttached();
    await page.reload();
    expect(await page.title()).toBe('');
    await page.goto('about:blank');
  } finally {
    await server.close();
  }

  await writeFiles(folder, { 'main.ts': main('built') });
  await build(plain);
  const built = await preview({ ...plain, preview: address });
  try {
    await page.goto(url);
    await expect(page).toHaveTitle('built');
    await expect
      .poll(() => page.evaluate('navigator.serviceWorker.controller.scriptURL'))
      .not.toContain('development');
    await page.reload();
    await expect.poll(() => page.evaluate('caches.match(location.href).then(Boolean)')).toBe(true);
  } finally {
    await built.close();
  }
});
