import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import express from 'express';
import {
  expect,
  fetchFrom,
  readCache,
  readOutbox,
  test,
  waitForDrain,
  waitUntilControlled,
} from '../harness/index.js';
import { codeUnder } from '../harness/manual.js';
import { installPacked, pack, run, scratch, tool, writeFiles } from '../harness/packed.js';

// Sites, each made outside the checkout from the packed package and the code of its guide.
test.describe.configure({ mode: 'default', timeout: 120_000 });

let folder: string;
let app: string;
/** What the server has taken. While it is undefined, the server answers 503. */
let accepted: string[] | undefined;

test.beforeAll(async () => {
  folder = await scratch();
  app = join(folder, 'app');
  const peers = [
    'vite',
    'workbox-routing',
    'workbox-precaching',
    'workbox-strategies',
    'workbox-background-sync',
  ];
  await installPacked(app, await pack(folder), peers);
});

test.afterAll(() => rm(folder, { recursive: true }));

test.beforeEach(({ site }) => {
  accepted = undefined;
  site.serve('/', undefined);
  site.serve('/holdfast.js', undefined);
  site.app.get('/api/weather', (_request, response) => response.send('Rain'));
  site.app.post('/api/notes', (request, response) => {
    accepted?.push(String(request.body));
    response.sendStatus(accepted ? 201 : 503);
  });
});

const showing = (version) => `document.querySelector('h1').textContent = '${version}';`;
const page = (head, script) =>
  `<!doctype html><head><link rel="icon" href="data:,">${head}</head><h1></h1>${script}`;

/** Reads, goes offline, reloads, writes; deploys with that write pending; and sees everything arrive. */
async function liveThroughDeploy({ site, tab, url, deploy, earlier = [] }) {
  await tab.goto(url);
  await waitUntilControlled(tab);
  await expect
    .poll(() => fetchFrom(tab, '/api/weather').then(({ headers }) => headers['cache-status']))
    .toBeDefined();
  await expect.poll(() => readCache(tab)).toHaveLength(1);
  await tab.evaluate(() => window.whenKept);

  site.cut();
  await tab.reload();
  await expect(tab.getByRole('heading')).toHaveText('v1');
  expect((await fetchFrom(tab, '/api/weather')).text).toBe('Rain');
  expect((await fetchFrom(tab, '/api/notes', { method: 'POST', body: 'Bring a coat' })).status).toBe(202);

  await deploy('v2');
  site.restore();
  await tab.reload();
  await tab.evaluate(async () => {
    const hf = await Holdfast.ready;
    await hf.update.check();
    await hf.update.apply();
  });
  await tab.reload();
  await expect(tab.getByRole('heading')).toHaveText('v2');
  expect(await readOutbox(tab)).toHaveLength(earlier.length + 1);

  accepted = [];
  await tab.evaluate(async () => (await Holdfast.ready).outbox.flush());
  await waitForDrain(tab);
  expect(accepted).toEqual([...earlier, 'Bring a coat']);
}

test('a static site under a sub-path', async ({ site, page: tab }) => {
  const [command, tag] = codeUnder('docs/guides/static-site.md', 'Add the tag');
  const waitForShell =
    "<script>window.whenKept = Holdfast.ready.then((hf) => new Promise((done) => hf.on('shell-kept', done)))</script>";
  async function deploy(version) {
    await rm(join(app, 'public/main-v1.js'), { force: true });
    await writeFiles(app, {
      'public/index.html': page(tag + waitForShell, `<script src="main-${version}.js"></script>`),
      [`public/main-${version}.js`]: showing(version),
    });
    await run(app, ...command.trim().split(' '));
  }
  await deploy('v1');
  site.app.use('/shop', express.static(join(app, 'public')));

  await liveThroughDeploy({ site, tab, url: `${site.url}/shop/`, deploy });
});

test('a single-page app with the tag opens offline at any address, and shows a waiting write', async ({
  site,
  page: tab,
}) => {
  const [command, tag] = codeUnder('docs/guides/single-page-app.md', 'Add the tag');
  const project = join(app, 'tagged');
  await writeFiles(project, {
    'package.json': '{ "devDependencies": { "vite": "*" } }',
    'index.html': page(tag, '<script type="module" src="/main.js"></script>'),
    'main.js': `const notes = await (await fetch('/api/notes')).json();
      document.querySelector('h1').textContent = notes.map(({ text }) => text).join();`,
  });
  await run(project, ...command.trim().split(' '));
  await run(project, tool('vite'), 'build');
  site.app.get('/api/notes', (_request, response) => response.json([{ id: 1, text: 'Rain' }]));
  site.app.use(express.static(join(project, 'dist')));
  await tab.goto(site.url);
  await waitUntilControlled(tab);
  await expect.poll(() => readCache(tab)).toHaveLength(1);
  await expect.poll(() => tab.evaluate(async () => !!(await caches.match('/')))).toBe(true);

  site.cut();
  const note = { method: 'POST', headers: { 'Content-Type': 'application/json' }, body: '{"text":"Wind"}' };
  expect((await fetchFrom(tab, '/api/notes', note)).status).toBe(201);
  await tab.goto(`${site.url}/never/visited`);
  await expect(tab.locator('h1')).toHaveText('Rain,Wind');
  await expect(tab.locator('holdfast-status')).toContainText('1 change is waiting');

  accepted = [];
  site.restore();
  await waitForDrain(tab);
  expect(accepted).toEqual([note.body]);
});

for (const [base, path] of [
  ['/app/', '/app/towns/oslo'],
  ['./', '/app/'],
]) {
  test(`a Vite app with the base ${base}`, async ({ site, page: tab }) => {
    const [config, worker] = codeUnder('docs/guides/single-page-app.md', 'With Vite');
    const project = join(app, 'vite');
    async function deploy(version) {
      await writeFiles(project, {
        'vite.config.ts': config,
        'src/sw.ts': worker,
        'src/main.ts': showing(version),
        'public/a #1 100%.txt': 'A file with an awkward name',
        'index.html': page('', '<script type="module" src="/src/main.ts"></script>'),
      });
      await run(project, tool('vite'), 'build', '--base', base);
    }
    await deploy('v1');
    site.app.use('/app', express.static(join(project, 'dist')));
    await tab.goto(`${site.url}/app/`);
    await waitUntilControlled(tab);

    await liveThroughDeploy({ site, tab, url: site.url + path, deploy });
  });
}

/** Closes a site's last tab, and waits for the waiting version. A visit before that would keep the old one in charge. */
async function closeForUpdate(last, blank) {
  const session = await blank.context().newCDPSession(blank);
  const statuses = new Map();
  session.on('ServiceWorker.workerVersionUpdated', ({ versions }) => {
    for (const { versionId, status } of versions) statuses.set(Number(versionId), status);
  });
  await session.send('ServiceWorker.enable');
  const newest = () => statuses.get(Math.max(...statuses.keys()));
  await expect.poll(newest).toBe('installed');
  await last.close();
  await expect.poll(newest).toBe('activated');
}

test('a Workbox site, with a write in its old queue', async ({ site, page: tab }) => {
  const [worker, registration] = codeUnder('docs/guides/workbox.md', 'In Workbox');
  const project = join(app, 'workbox');
  async function build(version, api, main) {
    await writeFiles(project, {
      'sw.ts': `import { precacheAndRoute } from 'workbox-precaching';
        precacheAndRoute(['index.html', 'main.js'].map((url) => ({ url, revision: '${version}' })));
        ${api}`,
      'main.ts': `${showing(version)}\n${main}`,
      'dist/index.html': page('', '<script type="module" src="main.js"></script>'),
    });
    await run(
      project,
      tool('esbuild'),
      'sw.ts',
      'main.ts',
      '--bundle',
      '--format=esm',
      '--minify',
      '--outdir=dist',
    );
  }
  const deploy = (version) =>
    build(
      version,
      worker,
      `window.Holdfast = { ready: new Promise((done) => { window.done = done; }) };\n${registration}\ndone(hf);`,
    );

  await build(
    'v0',
    `import { Queue } from 'workbox-background-sync';
     const queue = new Queue('notes', { onSync() {} });
     self.onactivate = () => clients.claim();
     self.addEventListener('fetch', (event) => {
       if (event.request.method === 'POST') event.respondWith(queue.pushRequest({ request: event.request }).then(() => new Response()));
     });`,
    "navigator.serviceWorker.register('/sw.js');",
  );
  site.app.use(express.static(join(project, 'dist')));
  const old = await tab.context().newPage();
  await old.goto(site.url);
  await waitUntilControlled(old);
  await fetchFrom(old, '/api/notes', { method: 'POST', body: 'From Workbox' });
  await deploy('v1');
  await old.evaluate(async () => void (await (await navigator.serviceWorker.ready).update()));
  await expect
    .poll(() => old.evaluate(async () => !!(await navigator.serviceWorker.ready).waiting))
    .toBe(true);
  await closeForUpdate(old, tab);

  await liveThroughDeploy({ site, tab, url: site.url, deploy, earlier: ['From Workbox'] });
});
