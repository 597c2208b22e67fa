import { readFileSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { build } from 'esbuild';
import { expect, test } from '../harness/index.js';
import { run, scratch } from '../harness/packed.js';
import { stepsOf } from './frameworks/guide.js';
import { setUp } from './frameworks/project.js';

/** For each library: the manual's component, a program that prints it as HTML, and one that hydrates and unmounts it. */
const LIBRARIES = {
  React: {
    file: 'Waiting.tsx',
    server: `import { renderToString } from 'react-dom/server';
      console.log(renderToString(<Waiting />));`,
    browser: `import { StrictMode } from 'react';
      import { hydrateRoot } from 'react-dom/client';
      const root = hydrateRoot(app, <StrictMode><Waiting /></StrictMode>);
      window.unmount = () => root.unmount();`,
  },
  Vue: {
    file: 'Waiting.vue',
    server: `import { createSSRApp } from 'vue';
      import { renderToString } from 'vue/server-renderer';
      renderToString(createSSRApp(Waiting)).then(console.log);`,
    browser: `import { createSSRApp } from 'vue';
      const root = createSSRApp(Waiting);
      root.mount(app);
      window.unmount = root.unmount;`,
  },
  Svelte: {
    file: 'Waiting.svelte',
    server: `import { render } from 'svelte/server';
      console.log(render(Waiting).body);`,
    browser: `import { hydrate, unmount } from 'svelte';
      const root = hydrate(Waiting, { target: app, recover: false });
      window.unmount = () => unmount(root);`,
  },
};

/** Counts the listeners that `hf.status` has. */
const COUNTER = `window.listening = 0;
  Holdfast.ready.then(({ status }) => {
    const { subscribe } = status;
    status.subscribe = (listener) => {
      const stop = subscribe(listener);
      listening++;
      return () => { listening--; stop(); };
    };
  });`;

test.describe.configure({ mode: 'default' });

let folder: string;
test.beforeAll(async () => {
  folder = await scratch();
  await setUp(folder, { name: 'status-views', steps: stepsOf('docs/reference/status-in-components.md') });
});
test.afterAll(() => rm(folder, { recursive: true }));

/** A development build, in which each library reports a mismatch in hydration. */
async function bundled(contents: string, platform: 'node' | 'browser') {
  const require = createRequire(join(folder, 'package.json'));
  const { compileScript, parse } = require('vue/compiler-sfc');
  const compilers = {
    vue: (source) => compileScript(parse(source).descriptor, { id: 'a', inlineTemplate: true }).content,
    svelte: (source) =>
      require('svelte/compiler').compile(source, { generate: platform === 'node' ? 'server' : 'client' }).js
        .code,
  };
  const outfile = join(folder, `${platform}.cjs`);
  await build({
    stdin: { contents, loader: 'jsx', resolveDir: folder },
    outfile,
    platform,
    bundle: true,
    jsx: 'automatic',
    conditions: ['development'],
    define: {
      __VUE_OPTIONS_API__: 'false',
      __VUE_PROD_DEVTOOLS__: 'false',
      __VUE_PROD_HYDRATION_MISMATCH_DETAILS__: 'true',
    },
    logLevel: 'error',
    plugins: Object.entries(compilers).map(([name, compile]) => ({
      name,
      setup: ({ onLoad }) =>
        onLoad({ filter: new RegExp(`\\.${name}$`) }, ({ path }) => ({
          contents: compile(readFileSync(path, 'utf8')),
        })),
    })),
  });
  return outfile;
}

for (const [name, { file, server, browser }] of Object.entries(LIBRARIES)) {
  test(`the manual's ${name} component renders on a server, hydrates, and follows hf.status`, async ({
    site,
    page,
  }) => {
    const component = `import Waiting from './${file}';`;
    const rendered = await run(folder, 'node', await bundled(component + server, 'node'));
    site.serve('/app.js', readFileSync(await bundled(component + browser, 'browser'), 'utf8'));
    site.serve(
      '/',
      `<!doctype html><link rel="icon" href="data:,"><script src="/holdfast.js" data-outbox="/api/"></script>
      <script>${COUNTER}</script><div id="app">${rendered.trim()}</div><script src="/app.js"></script>`,
    );
    site.app.post('/api/notes', (_request, response) => response.sendStatus(201));
    const complaints: string[] = [];
    page.on('pageerror', ({ message }) => complaints.push(message));
    page.on('console', (line) => /error|warning/.test(line.type()) && complaints.push(line.text()));

    await page.goto(site.url);
    await expect(page.locator('#app')).toHaveText('online, 0 waiting');
    expect(complaints).toEqual([]);

    site.cut();
    await page.evaluate(() => fetch('/api/notes', { method: 'POST', body: 'x' }));
    await expect(page.locator('#app')).toHaveText('offline, 1 waiting');
    site.restore();
    await expect(page.locator('#app')).toHaveText('online, 0 waiting');

    expect(await page.evaluate('listening')).toBe(1);
    await page.evaluate('unmount()');
    await expect.poll(() => page.evaluate('listening')).toBe(0);
  });
}
