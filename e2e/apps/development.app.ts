import { readFileSync } from 'node:fs';
import { readFile, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { freePort } from '../engines/drivers/free-port.js';
import { test } from '../engines/fixtures.js';
import { root } from '../harness/bundle.js';
import { scratch } from '../harness/packed.js';
import { expect } from './fixtures.js';
import { startDevServer } from './frameworks/dev-server.js';
import { pluginSteps, type Steps, stepsOf } from './frameworks/guide.js';
import { setUp } from './frameworks/project.js';
import { type Person, personAt } from './person.js';

interface DevApp {
  name: string;
  title: string;
  command: string;
  /** The file that says "About us". */
  file: string;
  /** Set if the framework shows an edit by loading the page again. */
  reloads?: boolean;
}

const VITE = 'vite dev --host 127.0.0.1';
const APPS: DevApp[] = [
  { name: 'next', title: 'Next', command: 'next dev -H 127.0.0.1', file: 'app/(site)/about/page.jsx' },
  { name: 'sveltekit', title: 'SvelteKit', command: VITE, file: 'src/routes/about/+page.svelte' },
  {
    name: 'nuxt',
    title: 'Nuxt',
    command: 'nuxt dev --host 127.0.0.1 --no-fork',
    file: 'app/pages/about.vue',
  },
  {
    name: 'astro',
    title: 'Astro',
    command: 'astro dev --host 127.0.0.1',
    file: 'src/pages/about.astro',
    reloads: true,
  },
  {
    name: 'react-router',
    title: 'React Router',
    command: 'react-router dev --host 127.0.0.1',
    file: 'app/routes/about.jsx',
  },
];

/** A page may reload by itself while a dev server warms up. */
const eventually = (check: () => Promise<unknown>) =>
  expect(check).toPass({ timeout: 60_000, intervals: [200] });

async function editAndSee(person: Person, file: string, { reloads }: DevApp, worker: RegExp) {
  const { tab } = person;
  const original = await readFile(file, 'utf8');
  const isInControl = async () => {
    await tab.evaluate('Holdfast.ready.then(() => {})');
    expect(await tab.evaluate('navigator.serviceWorker.controller.scriptURL')).toMatch(worker);
    expect(await tab.evaluate('"ready" in document.documentElement.dataset')).toBe(true);
  };
  await person.open('/about');
  await eventually(isInControl);
  await person.reload();
  await eventually(isInControl);

  // An edit is missed while the page's socket is still opening, and Nuxt's server orders a reload after the first one.
  let edits = 0;
  await eventually(async () => {
    const text = `Edited once, as number ${++edits}`;
    await isInControl();
    await tab.evaluate('window.isSameDocument = true');
    await writeFile(file, original.replace('About us', text));
    await expect.poll(person.screen, { timeout: 15_000 }).toContain(text);
    expect(await tab.evaluate('!!window.isSameDocument')).toBe(!reloads);
    await person.reload();
    await expect.poll(person.screen).toContain(text);
  });

  // The server now answers 500, which in production is the moment for a kept copy.
  await writeFile(file, file.endsWith('.astro') ? '---\nconst = ;\n---' : '<script>const = ;</script>');
  await eventually(async () => {
    await person.reload();
    expect(await person.screen()).not.toContain('Edited once');
  });
  await writeFile(file, original.replace('About us', 'Edited twice'));
  await eventually(async () => {
    await person.reload();
    await expect.poll(person.screen, { timeout: 5000 }).toContain('Edited twice');
  });
}

/** Some guides go on to other set-ups, whose files have the same names. */
function tagSteps(name: string) {
  const guide = `docs/guides/${name}.md`;
  return stepsOf(guide, readFileSync(join(root, guide), 'utf8').match(/^## (Set up)$/m)?.[1]);
}

function testInDevelopment(app: DevApp, way: string, steps: () => Steps, worker: RegExp) {
  test(`in the dev server of ${app.title} with ${way}, edits show at once and nothing stale is served`, async ({
    newTab,
  }, info) => {
    test.slow();
    const [folder, port] = [await scratch(), await freePort()];
    const url = `http://127.0.0.1:${port}`;
    await setUp(folder, { name: app.name, steps: steps() });
    await writeFile(join(folder, 'db.json'), '{ "tasks": [] }');
    const stop = await startDevServer(
      folder,
      [...app.command.split(' '), '--port', `${port}`],
      `${url}/about`,
    );
    try {
      await editAndSee(personAt(await newTab(), url), join(folder, app.file), app, worker);
    } finally {
      await writeFile(info.outputPath('server.log'), await stop());
      await rm(folder, { recursive: true, force: true });
    }
  });
}

for (const app of APPS) {
  testInDevelopment(app, 'the tag', () => tagSteps(app.name), /holdfast\.js.*development/);
  if (app.name !== 'next') testInDevelopment(app, 'the plugin', () => pluginSteps(app.title), /\/sw\.js$/);
}
