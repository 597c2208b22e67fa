import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import express from 'express';
import { expect, readCache, test } from '../harness/index.js';
import { installPacked, pack, run, scratch, tool, writeFiles } from '../harness/packed.js';

test.describe.configure({ mode: 'default', timeout: 120_000 });

let folder: string;
let tarball: string;
let app: string;

const tsconfig = (lib, file) =>
  JSON.stringify({
    compilerOptions: { strict: true, noEmit: true, module: 'NodeNext', lib, types: [] },
    files: [file],
  });

test.beforeAll(async () => {
  folder = await scratch();
  tarball = await pack(folder);
  app = join(folder, 'app');
  await installPacked(app, tarball);
  await writeFiles(app, {
    'public/index.html': '<!doctype html><script type="module" src="main.js"></script>',
    'main.ts': `
      import { register } from 'holdfast-sw';
      const hf = await register({ worker: 'sw.js' });
      const greeting = await (await fetch('/api/greeting')).text();
      document.title = greeting + ', ' + (await hf.outbox.list()).length + ' waiting';
      // @ts-expect-error The types are real.
      hf.on('no such event', () => {});`,
    'sw.ts': `
      import { createWorker } from 'holdfast-sw/sw';
      createWorker({ routes: [{ match: '/', cache: 'network-first', outbox: true }] }).listen();`,
    'page.json': tsconfig(['ES2022', 'DOM'], 'main.ts'),
    'worker.json': tsconfig(['ES2022', 'WebWorker'], 'sw.ts'),
  });
});

test.afterAll(() => rm(folder, { recursive: true }));

test('publint and attw find nothing wrong with the package', async () => {
  expect(await run(folder, tool('publint'), 'run', tarball, '--strict')).toContain('All good');
  const options = ['--profile', 'esm-only', '--exclude-entrypoints', 'holdfast.js'];
  expect(await run(folder, tool('attw'), tarball, ...options)).toContain('holdfast-sw/sw');
});

test("an app's page and worker type-check against the installed types", async () => {
  for (const project of ['page.json', 'worker.json'])
    expect(await run(app, tool('tsc'), '-p', project)).toBe('');
});

test('the page and core entries can be imported in Node', async () => {
  const program = `
    import { register } from 'holdfast-sw';
    import { WTinyLfu } from 'holdfast-sw/core';
    const policy = new WTinyLfu({ capacity: 10 });
    policy.add('a', 1);
    console.log(String(policy.access('a')), await register({ worker: '/sw.js' }).catch(({ code }) => code));`;

  expect(await run(app, 'node', '--input-type=module', '--eval', program)).toBe('true unsupported\n');
});

test('an app built on the installed package works offline', async ({ site, page }) => {
  await run(app, tool('esbuild'), 'main.ts', 'sw.ts', '--bundle', '--format=esm', '--outdir=public');
  site.app.use('/app', express.static(join(app, 'public')));
  site.app.get('/api/greeting', (_request, response) => response.send('Hello'));
  await page.goto(`${site.url}/app/`);
  await expect(page).toHaveTitle('Hello, 0 waiting');
  await page.reload();
  await expect(page).toHaveTitle('Hello, 0 waiting');
  await expect.poll(async () => (await readCache(page)).length).toBe(3);

  site.cut();
  await page.evaluate(() => fetch('/api/notes', { method: 'POST', body: 'x' }));
  await page.reload();
  await expect(page).toHaveTitle('Hello, 1 waiting');
});
