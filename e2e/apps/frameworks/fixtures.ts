import { readFileSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { expect } from '@playwright/test';
import { test as base } from '../../engines/fixtures.js';
import { createInstallation, type Installation } from '../installation.js';
import { type Person, personAt } from '../person.js';
import { buildOf, NO_TELEMETRY, type Project } from './project.js';
import { type Relay, startRelay } from './relay.js';

export interface Framework extends Project {
  /** The arguments with which Node runs the production server, in the build's folder. */
  server: string[];
}

export interface App {
  /** Starts the server of a release, in place of any that runs. Each test begins with `one`. */
  deploy(release: 'one' | 'two'): Promise<void>;
  tasks(): string[];
  /** Lets `/slow` send its last part. */
  finishSlowPage(): Promise<void>;
}

export type Visitor = ReturnType<typeof visitorOf>;
export type FrameworkTest = ReturnType<typeof testOfFramework>;

const BUILD_TIMEOUT_MS = 600_000;

/** A person who also knows the site that every app here is. */
function visitorOf(person: Person) {
  /** Waits until the page shows `text`, and the framework has taken it over. */
  async function sees(text: string | RegExp) {
    await expect.poll(person.screen).toMatch(text);
    const isReady = () => person.tab.evaluate('"ready" in document.documentElement.dataset');
    await expect(async () => expect(await isReady()).toBe(true)).toPass({ timeout: 30_000 });
  }

  /** Presses a link of the site's menu. The framework decides whether another document loads. */
  const pressLink = (text: string) =>
    person.tab.evaluate((text) => {
      const link = [...document.querySelectorAll('nav a')].find((link) => link.textContent.trim() === text);
      if (!link) throw new Error(`The menu has no "${text}".`);
      setTimeout(() => link.click());
    }, text);

  return {
    ...person,
    sees,
    pressLink,
    isKept: (path: string) => person.tab.evaluate(async (path) => !!(await caches.match(path)), path),
    async goTo(link: string, text: string | RegExp) {
      await pressLink(link);
      await sees(text);
    },
    async addTask(title: string) {
      await person.type('#add [name=title]', title);
      await person.press('#add button');
    },
    /** Sends a title by another form than the page of tasks has, and waits until it is on the device. */
    async queue(form: string, title: string) {
      const before = (await person.leftOver()).length;
      await person.type(`${form} [name=title]`, title);
      await person.press(`${form} button`);
      await expect.poll(person.leftOver).toHaveLength(before + 1);
      await expect.poll(person.status).toContain(`${before + 1} change`);
    },
  };
}

/** Gives each test the framework's production server with a new database, a network in front of it, and a person. */
export function testOfFramework(framework: Framework) {
  return base.extend<
    { installation: Installation; network: Relay; app: App; person: Visitor },
    { firstBuild: string }
  >({
    firstBuild: [
      // biome-ignore lint/correctness/noEmptyPattern: Playwright reads a fixture's needs from this pattern.
      async ({}, use) => use(await buildOf(framework, 'one')),
      { scope: 'worker', timeout: BUILD_TIMEOUT_MS },
    ],
    async installation({ firstBuild: _built }, use, info) {
      const installation = await createInstallation();
      await use(installation);
      if (info.status !== info.expectedStatus) await info.attach('server', { body: installation.log() });
      await installation.remove();
    },
    async network({ installation }, use) {
      const network = await startRelay(installation.port);
      await use(network);
      await network.close();
    },
    async app({ installation, network, firstBuild }, use, info) {
      const database = join(installation.folder, 'db.json');
      await writeFile(database, JSON.stringify({ tasks: ['Sweep'] }));
      Object.assign(installation.env, NO_TELEMETRY, {
        NODE_ENV: 'production',
        HOST: '127.0.0.1',
        PORT: String(installation.port),
        ORIGIN: network.url,
        DB_FILE: database,
      });
      const serve = (build: string) => installation.serve(process.execPath, framework.server, build);
      await serve(firstBuild);
      await use({
        async deploy(release) {
          info.setTimeout(info.timeout + BUILD_TIMEOUT_MS);
          await serve(await buildOf(framework, release));
        },
        tasks: () => JSON.parse(readFileSync(database, 'utf8')).tasks,
        finishSlowPage: () => writeFile(`${database}.go`, ''),
      });
    },
    person: async ({ app: _started, newTab, network }, use) =>
      use(visitorOf(personAt(await newTab(), network.url))),
  });
}
