import { cp, readFile, rm, symlink } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { expect, packagePage, root, test } from '../harness/index.js';
import { scratch, writeFiles } from '../harness/packed.js';

test.describe.configure({ mode: 'default' });

/** `marks` are texts that no minifier changes, each from another module of that feature and of no other. */
const WORKERS = {
  cache: {
    options: "{ features: [cache()], routes: [{ match: '/api/', cache: 'http' }] }",
    marks: ['summaries', 'probation', 'stale-if-error', 'cache-remove'],
  },
  outbox: {
    options: "{ features: [outbox()], routes: [{ match: '/api/', outbox: true }] }",
    marks: ['Nothing is waiting here', 'write-queued', 'csrfmiddlewaretoken', 'outbox-full'],
  },
  limits: {
    options: "{ features: [limits()], routes: [{ match: '/api/', retry: true }] }",
    marks: ['half-open', 'ratelimit-policy', 'accounts', 'advertised'],
  },
  appShell: {
    options: "{ features: [], use: [appShell({ precache: [{ url: '/page-entry.js', revision: '1' }] })] }",
    marks: ['Holdfast-Revision', 'detail=shell'],
  },
};

/** The same for code that a feature has only with an add-on, and the imports that bring each. */
const ADD_ONS = {
  adaptedReads: {
    mark: 'json|graphql|^text',
    broughtBy: [
      'adaptedReads',
      'graphql',
      'trpc',
      'postgrest',
      'htmx',
      'turbo',
      'next',
      'astro',
      'sveltekit',
      'reactRouter',
    ],
  },
  routers: { mark: 'The page has closed', broughtBy: ['next', 'sveltekit', 'reactRouter'] },
  batches: { mark: 'for a batch of', broughtBy: ['adaptedReads', 'graphql', 'trpc'] },
  records: { mark: 'writes laid over', broughtBy: ['records', 'rest', 'postgrest'] },
  conflicts: { mark: 'has no conflict to settle', broughtBy: ['conflicts'] },
  uploads: { mark: 'Upload-Offset', broughtBy: ['uploads'] },
  savedSets: { mark: 'save-progress', broughtBy: ['savedSets'] },
};

function addOnsIn(code: string) {
  return Object.keys(ADD_ONS).filter((name) => code.includes(ADD_ONS[name].mark));
}

/** Each makes a production bundle of an entry, as that tool's users would. */
const BUNDLERS = {
  async esbuild(entry: string) {
    const { build } = await import('esbuild');
    const built = await build({ entryPoints: [entry], bundle: true, minify: true, write: false });
    expect(built.warnings).toEqual([]);
    return built.outputFiles[0].text;
  },
  async Vite(entry: string) {
    const { build } = await import('vite');
    const { output } = await build({
      root: dirname(entry),
      configFile: false,
      logLevel: 'warn',
      build: { write: false, rolldownOptions: { input: entry, output: { format: 'iife' } } },
    });
    return output[0].code;
  },
  async webpack(entry: string) {
    const { default: webpack } = await import('webpack');
    const output = { path: dirname(entry), filename: 'webpack.js' };
    // Its minifier takes most of the time and could only remove more.
    const optimization = { minimize: false };
    const stats = await promisify(webpack)({
      mode: 'production',
      target: 'webworker',
      entry,
      output,
      optimization,
      // Its advice on size is meant for minified files.
      performance: false,
    });
    expect([...stats.compilation.errors, ...stats.compilation.warnings]).toEqual([]);
    return readFile(join(output.path, output.filename), 'utf8');
  },
};

let app: string;

// The package is copied, not linked, so that its own package.json says what has side effects.
test.beforeAll(async () => {
  app = await scratch();
  for (const name of ['dist', 'package.json'])
    await cp(join(root, name), join(app, 'node_modules/holdfast-sw', name), { recursive: true });
  for (const name of ['comlink', 'idb'])
    await symlink(join(root, 'node_modules', name), join(app, 'node_modules', name));
  for (const [name, { options }] of Object.entries(WORKERS)) {
    const source = `import { composeWorker, ${name} } from 'holdfast-sw/sw'; composeWorker(${options}).listen();`;
    await writeFiles(app, { [`${name}.js`]: source });
  }
});

test.afterAll(() => rm(app, { recursive: true }));

for (const [bundler, build] of Object.entries(BUNDLERS)) {
  test(`${bundler} leaves out the features that a worker does not import, and the worker runs`, async ({
    site,
    page,
  }) => {
    const allMarks = Object.values(WORKERS).flatMap(({ marks }) => marks);
    site.app.get('/api/read', (_request, response) => response.send('read'));
    for (const [name, { marks }] of Object.entries(WORKERS)) {
      const code = await build(join(app, `${name}.js`));
      const found = allMarks.filter((mark) => code.includes(mark));
      expect(found, name).toEqual(marks);
      expect(addOnsIn(code), name).toEqual([]);

      site.serve(`/${name}/sw.js`, code);
      site.serve(`/${name}/`, packagePage({ worker: 'sw.js' }));
      await page.goto(`${site.url}/${name}/`);
      expect(await page.evaluate("ready.then(async () => (await fetch('/api/read')).text())")).toBe('read');
    }
  });
}

test('an add-on is in a worker only with an import that needs it', async () => {
  const imports = new Set(Object.values(ADD_ONS).flatMap(({ broughtBy }) => broughtBy));
  for (const name of [...imports, 'forms', 'jwt', 'temporaryIds']) {
    const names = `cache, outbox, limits, ${name}`;
    const source = `import { composeWorker, ${names} } from 'holdfast-sw/sw'; composeWorker([${names}]).listen();`;
    await writeFiles(app, { 'with-add-on.js': source });
    const expected = Object.keys(ADD_ONS).filter((addOn) => ADD_ONS[addOn].broughtBy.includes(name));
    expect(addOnsIn(await BUNDLERS.esbuild(join(app, 'with-add-on.js'))), name).toEqual(expected);
  }
});
