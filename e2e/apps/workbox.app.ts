import { cp, readFile, rm } from 'node:fs/promises';
import { join } from 'node:path';
import express from 'express';
import { test as base } from '../engines/fixtures.js';
import type { Site } from '../harness/index.js';
import { run, scratch, writeFiles } from '../harness/packed.js';
import { expect } from './fixtures.js';
import { stepsOf } from './frameworks/guide.js';
import { setUp } from './frameworks/project.js';
import { type Person, personAt } from './person.js';

type Files = Record<string, string>;

const guide = (heading: string) => stepsOf('docs/guides/workbox.md', heading).files;
const configWith = (...plugins: string[]) => ({
  'vite.config.js': `import { holdfast } from 'holdfast-sw/vite';
    import { VitePWA } from 'vite-plugin-pwa';
    export default { plugins: [${plugins}] };`,
});
const pwa = (options: string) => `VitePWA({ ${options}, workbox: { runtimeCaching: [
  { urlPattern: /\\/api\\//, handler: 'NetworkFirst', options: { cacheName: 'api' } },
  { urlPattern: /\\/api\\//, handler: 'NetworkOnly', method: 'POST', options: { backgroundSync: { name: 'tasks' } } },
] } })`;

const PROMPT = `import { registerSW } from 'virtual:pwa-register';
  const apply = registerSW({ onNeedRefresh: () => { window.acceptUpdate = apply; } });`;
const OLD = {
  autoUpdate: configWith(pwa("registerType: 'autoUpdate'")),
  prompt: { ...configWith(pwa("registerType: 'prompt'")), 'src/extra.js': PROMPT },
};
const REPLACEMENT = guide('Replacing the worker');
const TAG = `<script src="/holdfast.js" data-shell data-outbox="/api/" data-replace
  data-config='{ "clearWorkboxCaches": ["api"] }'></script>`;

const test = base.extend<{ person: Person }, { build(release: string, files: Files): Promise<string> }>({
  /** Builds the app with these files added. `src/extra.js` runs with it, and `head.html` goes into its head. */
  build: [
    // biome-ignore lint/correctness/noEmptyPattern: Playwright reads a fixture's needs from this pattern.
    async ({}, use) => {
      const project = await scratch();
      await setUp(project, { name: 'vite', steps: { commands: [], files: {} } });
      const built = new Map<string, string>();
      await use(async (release, files) => {
        const key = JSON.stringify([release, files]);
        const folder = join(project, 'builds', `${built.size}`);
        if (built.has(key)) return built.get(key);
        built.set(key, join(folder, 'dist'));
        for (const name of ['package.json', 'src'])
          await cp(join(project, name), join(folder, name), { recursive: true });
        const page = await readFile(join(project, 'index.html'), 'utf8');
        const head = `${files['head.html'] ?? ''}<script type="module" src="/src/extra.js"></script></head>`;
        await writeFiles(folder, {
          'index.html': page.replace('</head>', head),
          'release.js': `export const release = '${release}';`,
          'src/extra.js': '',
          ...files,
        });
        await run(folder, process.execPath, join(project, 'node_modules/vite/bin/vite.js'), 'build');
        return built.get(key);
      });
      await rm(project, { recursive: true });
    },
    { scope: 'worker', timeout: 600_000 },
  ],
  person: async ({ newTab, site }, use) => use(personAt(await newTab(), site.url)),
});

// The tests share their builds.
test.describe.configure({ mode: 'default' });

/** A static host, with an API whose writes get no answer until it is `mend`ed. */
function host(site: Site) {
  const tasks: string[] = [];
  let [folder, takesWrites] = ['', false];
  site.serve('/', undefined);
  site.app.get('/api/tasks', (_request, response) => response.json(tasks));
  site.app.post('/api/tasks', (request, response) =>
    takesWrites ? response.status(201).json(tasks.push(`${request.body}`)) : request.socket.destroy(),
  );
  // Two builds may be of one size and one second.
  site.app.use((...args) => express.static(folder, { etag: false, lastModified: false })(...args));
  return {
    tasks,
    deploy(built: string) {
      folder = built;
    },
    mend() {
      takesWrites = true;
    },
  };
}

const post = (person: Person, body: string) =>
  person.tab.evaluate(
    (body) =>
      fetch('/api/tasks', { method: 'POST', body }).then(
        ({ status }) => status,
        () => 'failed',
      ),
    body,
  );

/** The bodies in Workbox's queue, in the order in which it would send them. */
function inWorkboxQueue({ tab }: Person) {
  return tab.evaluate(async () => {
    const done = (request) =>
      new Promise((resolve) => request.addEventListener('success', () => resolve(request.result)));
    const db = await done(indexedDB.open('workbox-background-sync'));
    const entries = await done(db.transaction('requests').objectStore('requests').getAll());
    db.close();
    return entries.map(({ requestData }) => new TextDecoder().decode(requestData.body));
  });
}

/**
 * Leaves the tab under the old worker, with a cached read and two writes in Workbox's queue. Gives them in that queue's
 * order: Workbox takes a write out to replay it, and may put it back behind one that has come meanwhile.
 */
async function useOldApp(person: Person) {
  await person.open('/');
  await expect
    .poll(() => person.tab.evaluate(async () => (await navigator.serviceWorker.ready).active.state))
    .toBe('activated');
  await person.reload();
  await person.tab.evaluate('fetch("/api/tasks").then(() => caches.open("downloads")).then(() => {})');
  for (const title of ['Paint', 'Sweep']) expect(await post(person, title)).toBe('failed');
  let queued: string[];
  await expect(async () => {
    queued = await inWorkboxQueue(person);
    expect(queued.toSorted()).toEqual(['Paint', 'Sweep']);
  }).toPass({ timeout: 30_000 });
  return queued;
}

/** Loads the page, which is still the old one, and stays until another worker has the scope. */
async function loadUntilReplaced(person: Person) {
  await person.reload();
  expect(await person.screen()).toContain('Code of one');
  await person.tab.evaluate(() => {
    const { controller } = navigator.serviceWorker;
    window.isReplaced = () =>
      controller.state === 'redundant' && navigator.serviceWorker.controller.state === 'activated';
  });
  // An app that asks before updating reloads by itself, once it has seen the new worker wait for a moment.
  await expect(async () =>
    expect(await person.tab.evaluate('window.isReplaced?.() ?? true')).toBe(true),
  ).toPass({
    timeout: 30_000,
    intervals: [100],
  });
}

const REPLACEMENTS: [old: keyof typeof OLD, by: string, files: Files][] = [
  ['autoUpdate', 'the plugin @firefox', REPLACEMENT],
  ['prompt', 'the plugin', REPLACEMENT],
  [
    'autoUpdate',
    'the plugin under another name',
    {
      ...REPLACEMENT,
      ...configWith("holdfast({ worker: 'src/sw.js', fileName: 'new.js', replaces: 'sw.js' })"),
    },
  ],
  [
    'prompt',
    'createWorker in a file that nothing builds',
    {
      'head.html': '<script src="/holdfast.js" data-worker="/sw.js"></script>',
      'public/sw.js': `importScripts('/holdfast.js');
        Holdfast.createWorker({ routes: [{ match: '/api/', outbox: true }], clearWorkboxCaches: ['api'] }).listen();`,
    },
  ],
  ['autoUpdate', 'the tag @firefox', { 'head.html': TAG, ...guide('An old worker with another name') }],
  ['prompt', 'the tag', { 'head.html': TAG, ...guide('An old worker with another name') }],
];

for (const [old, by, files] of REPLACEMENTS) {
  test(`vite-plugin-pwa's ${old} worker gives way by the next load, with its writes and caches, to ${by}`, async ({
    build,
    site,
    person,
  }) => {
    const server = host(site);
    const [before, after] = [await build('one', OLD[old]), await build('two', files)];
    server.deploy(before);
    const queued = await useOldApp(person);
    const theirCaches = async () =>
      (await person.tab.evaluate(() => caches.keys()))
        .filter((name) => !name.startsWith('holdfast:shell'))
        .sort();
    expect(await theirCaches()).toEqual(['api', 'downloads', `workbox-precache-v2-${site.url}/`]);

    server.deploy(after);
    await loadUntilReplaced(person);
    await person.reload();
    expect(await person.screen()).toContain('Code of two');
    expect(await person.leftOver()).toHaveLength(2);
    expect(await theirCaches()).toEqual(['downloads']);

    server.mend();
    await person.reload();
    await expect.poll(person.leftOver).toEqual([]);
    expect(server.tasks).toEqual(queued);
  });
}

test("in vite-plugin-pwa's injectManifest worker, the app opens offline and its old and new writes arrive", async ({
  build,
  site,
  person,
}) => {
  const server = host(site);
  const entry = { 'src/extra.js': "import { ready } from './holdfast.js'; window.Holdfast = { ready };" };
  const [before, after] = [
    await build('one', OLD.autoUpdate),
    await build('two', { ...guide('With vite-plugin-pwa'), ...entry }),
  ];
  server.deploy(before);
  const queued = await useOldApp(person);
  server.deploy(after);
  await loadUntilReplaced(person);

  site.cut();
  await person.open('/any/route');
  expect(await person.screen()).toContain('Code of two');
  expect(await post(person, 'Dust')).toBe(202);
  server.mend();
  site.restore();
  await expect.poll(() => server.tasks).toEqual([...queued, 'Dust']);
});

test("vite-plugin-pwa's prompt applies an injectManifest worker that has Holdfast", async ({
  build,
  site,
  person,
}) => {
  const server = host(site);
  const recipe = guide('With vite-plugin-pwa');
  const files = {
    'vite.config.js': recipe['vite.config.js'].replace('autoUpdate', 'prompt'),
    'src/sw.js': recipe['src/sw.js'].replace(/^self\.skipWaiting.*/m, ''),
    'src/extra.js': PROMPT,
  };
  const [before, after] = [await build('one', OLD.prompt), await build('two', files)];
  server.deploy(before);
  await useOldApp(person);
  server.deploy(after);
  await person.reload();
  await expect.poll(() => person.tab.evaluate('!!window.acceptUpdate')).toBe(true);
  expect(await person.screen()).toContain('Code of one');
  await person.tab.evaluate('void acceptUpdate()');
  await expect.poll(person.screen).toContain('Code of two');
});

test('beside vite-plugin-pwa the build stops with the remedy, whoever registers and under whatever name', async ({
  build,
}) => {
  const ours = "holdfast({ worker: 'src/sw.js' })";
  for (const plugins of [
    [ours, 'VitePWA()'],
    ["VitePWA({ filename: 'theirs.js' })", ours],
    [ours, 'VitePWA({ injectRegister: false })'],
  ]) {
    const building = build('one', { ...REPLACEMENT, ...configWith(...plugins) });
    await expect(building).rejects.toThrow(/room for one service worker.*injectManifest/s);
  }
});
