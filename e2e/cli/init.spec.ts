import { readdir, readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { build, createServer, preview } from 'vite';
import { expect, root } from '../harness/index.js';
import { writeFiles } from '../harness/packed.js';
import { test } from './fixtures.js';

const PAGE = '<html><head></head></html>';
const using = (...names: string[]) => ({
  'package.json': JSON.stringify({ devDependencies: Object.fromEntries(names.map((name) => [name, '*'])) }),
});
const read = (...path: string[]) => readFile(join(...path), 'utf8');

/** A project's files; then where holdfast.js goes, the file for the lines, and the script's URL. */
const PROJECTS: [string, Record<string, string>, string, string, string][] = [
  ['Next', { ...using('next'), 'app/layout.tsx': PAGE }, 'public', 'app/layout.tsx', '/'],
  [
    'Next',
    {
      ...using('next', 'vite'),
      'next.config.ts': "const config: NextConfig = { basePath: '/shop' };",
      'src/app/layout.js': 'children',
      'src/app/[lang]/layout.js': PAGE,
    },
    'public',
    'src/app/[lang]/layout.js',
    '/shop/',
  ],
  ['SvelteKit', { ...using('@sveltejs/kit', 'vite'), 'src/app.html': PAGE }, 'static', 'src/app.html', '/'],
  [
    'SvelteKit',
    {
      ...using('@sveltejs/kit'),
      'svelte.config.js': "export default { kit: { paths: { base: '/shop' }, files: { assets: 'a/b' } } }",
      'src/app.html': PAGE,
    },
    'a/b',
    'src/app.html',
    '/shop/',
  ],
  [
    'Nuxt',
    { ...using('nuxt'), 'nuxt.config.ts': "export default defineNuxtConfig({ app: { baseURL: '/shop/' } })" },
    'public',
    'nuxt.config.ts',
    '/shop/',
  ],
  [
    'Astro',
    {
      ...using('astro'),
      'astro.config.mjs': "export default defineConfig({ base: 'shop', publicDir: './files' })",
      'src/components/Top.astro': '<header></header>',
      'src/layouts/Layout.astro': PAGE,
    },
    'files',
    'src/layouts/Layout.astro',
    '/shop/',
  ],
  [
    'React Router',
    { ...using('@react-router/dev', 'vite'), 'app/root.tsx': PAGE },
    'public',
    'app/root.tsx',
    '/',
  ],
  [
    'Vite',
    {
      ...using('vite', 'react-router'),
      'vite.config.js': "export default { root: 'web' }",
      'web/index.html': PAGE,
    },
    'web/public',
    'web/index.html',
    '/',
  ],
  [
    'Rails',
    {
      'config/application.rb': '',
      'app/views/layouts/admin.html.erb': PAGE,
      'app/views/layouts/application.html.erb': PAGE,
    },
    'public',
    'app/views/layouts/application.html.erb',
    '/',
  ],
  [
    'Laravel',
    { ...using('vite'), artisan: '', 'resources/views/welcome.blade.php': PAGE },
    'public',
    'resources/views/welcome.blade.php',
    '/',
  ],
];

for (const [name, files, served, file, base] of PROJECTS) {
  test(`init recognises ${name}, which serves ${served} at ${base}`, async ({ folder, holdfast }) => {
    await writeFiles(folder, files);

    const first = await holdfast('init');

    expect(first).toMatchObject({ status: 0, stderr: '' });
    expect(first.stdout).toContain(`Found ${name}. Wrote ${served}/holdfast.js.`);
    expect(first.stdout).toContain(` in ${file}:`);
    expect(first.stdout).toMatch(new RegExp(`["']${base}holdfast.js["']`));
    expect(await holdfast('init')).toEqual(first);
    expect(await read(folder, served, 'holdfast.js')).toBe(await read(root, 'dist/holdfast.js'));
    for (const [path, content] of Object.entries(files)) expect(await read(folder, path)).toBe(content);
  });
}

test('in a Vite app with a base, the printed tag works under the dev server and in a build', async ({
  folder,
  holdfast,
  browser,
}) => {
  await writeFiles(folder, { ...using('vite'), 'vite.config.mjs': "export default { base: '/shop/' }" });
  const [tag] = (await holdfast('init')).stdout.match(/<script.*<\/script>/s);
  await writeFiles(folder, { 'index.html': `<!doctype html><head>${tag}</head>` });
  const address = { host: '127.0.0.1', port: 0 };
  const config = { root: folder, logLevel: 'silent', server: address, preview: address };
  await build(config);

  for (const start of [async () => (await createServer(config)).listen(), () => preview(config)]) {
    const [server, page] = [await start(), await browser.newPage()];
    try {
      await page.goto(server.resolvedUrls.local[0]);
      const scope = 'Holdfast.ready.then(() => navigator.serviceWorker.ready).then(({ scope }) => scope)';
      expect(await page.evaluate(scope)).toMatch(/\d\/shop\/$/);
    } finally {
      await page.close();
      await server.close();
    }
  }
});

test('init says so when the base path is set by code, and takes it from --base', async ({
  folder,
  holdfast,
}) => {
  await writeFiles(folder, {
    ...using('astro'),
    'astro.config.ts': 'export default { base: process.env.BASE }',
  });

  expect((await holdfast('init')).stdout).toContain('astro.config.ts sets base by code');
  const { stdout } = await holdfast('init', '--base', '/shop');
  expect(stdout).toContain('src="/shop/holdfast.js"');
  expect(stdout).not.toContain('by code');
});

test('init writes nothing where it cannot tell the folder', async ({ folder, holdfast }) => {
  await writeFiles(folder, { ...using('vite'), 'vite.config.ts': 'export default { publicDir: false }' });
  expect(await holdfast('init')).toMatchObject({ status: 1, stderr: expect.stringContaining('publicDir') });

  await writeFiles(folder, { 'package.json': '{ "dependencies": ' });
  expect(await holdfast('init')).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('package.json'),
  });
  expect((await readdir(folder)).sort()).toEqual(['package.json', 'vite.config.ts']);
});

test("init keeps a holdfast.js of the user's, and sees a tag that is there", async ({ folder, holdfast }) => {
  await writeFiles(folder, { ...using('vite'), 'index.html': '<script src="/holdfast.js"></script>' });
  expect((await holdfast('init')).stdout).toContain('index.html names it already');

  await writeFiles(folder, { 'public/holdfast.js': 'mine' });
  expect(await holdfast('init')).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("not Holdfast's"),
  });
  expect(await read(folder, 'public/holdfast.js')).toBe('mine');
});
