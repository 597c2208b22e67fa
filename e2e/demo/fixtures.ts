import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test as base, expect, type Page } from '@playwright/test';
import { root } from '../harness/index.js';

export { expect };

/** Runs the built server as `npm start` does, and resolves once it has printed an address. */
async function runServer(build: string, env: Record<string, string>, args: string[] = []) {
  const child = spawn(process.execPath, [join(build, 'server/main.js'), ...args], {
    env: { ...process.env, ...env },
  });
  const closed = once(child, 'close');
  let output = '';
  const url = await new Promise<string>((resolve, reject) => {
    for (const stream of [child.stdout, child.stderr]) {
      stream.on('data', (chunk) => {
        output += chunk;
        const address = /http:\/\/\S+(?=\s)/.exec(output);
        if (address) resolve(address[0]);
      });
    }
    closed.then(([code]) => reject(new Error(`The server ended with ${code}: ${output}`)));
  });
  return {
    url,
    async stop() {
      child.kill();
      await closed;
    },
  };
}

async function startDemo() {
  // Inside the checkout, so that a copy of the server finds its packages.
  mkdirSync(join(root, '.cache'), { recursive: true });
  const DATA_DIR = mkdtempSync(join(root, '.cache/demo-'));
  let build = join(root, 'demo/dist');
  let server = await runServer(build, { PORT: '0', DATA_DIR });
  const { origin, port } = new URL(server.url);

  async function post(path: string, body: object) {
    const response = await fetch(origin + path, {
      method: 'POST',
      headers: { 'Content-Type': 'application/json', Connection: 'close' },
      body: JSON.stringify(body),
    });
    expect(response.ok).toBe(true);
    return response;
  }

  async function asAnotherDevice(method: string, path: string) {
    const login = await (await post('/api/login', { user: 'hiker' })).json();
    return fetch(`${origin}/api/me/${path}`, {
      method,
      headers: { ...login, 'If-Match': '*', Connection: 'close' },
    });
  }

  const holds = async (what: 'notes' | 'preferences') => (await asAnotherDevice('GET', what)).json();

  return {
    url: origin,
    post,
    /** Ends the server's process. */
    stop: () => server.stop(),
    /** Starts it again, with the same address and data. */
    async start(env: Record<string, string> = {}, args: string[] = []) {
      server = await runServer(build, { PORT: port, DATA_DIR, ...env }, args);
      expect(server.url).toBe(`${origin}/`);
    },
    /** Restarts from a copy of the build, with a changed worker. */
    async deploy(edit = (worker: string) => `${worker}// The next version.`) {
      await this.stop();
      cpSync(build, join(DATA_DIR, 'next'), { recursive: true });
      build = join(DATA_DIR, 'next');
      const path = join(build, 'client/sw.js');
      const worker = readFileSync(path, 'utf8');
      expect(edit(worker) !== worker, 'The edit changes the worker').toBe(true);
      writeFileSync(path, edit(worker));
      await this.start();
    },
    /** For tests of the server's own answer to a note. After half a second, the page would get a receipt instead. */
    async waitForEveryAnswer() {
      await this.deploy((worker) => worker.replace('waitMs:500,conflicts', 'waitMs:1e4,conflicts'));
    },
    holds,
    async deleteNotes() {
      for (const { id } of await holds('notes')) await asAnotherDevice('DELETE', `notes/${id}`);
    },
    async remove() {
      await server.stop();
      rmSync(DATA_DIR, { recursive: true });
    },
  };
}

// A tab in the background draws one frame a second, and each click waits for two. So act in the newest tab.
export const test = base.extend<{
  demo: Awaited<ReturnType<typeof startDemo>>;
  /** Opens the dashboard in a new tab, and waits until its four cards are live and its notes have loaded. */
  visit: (path?: string) => Promise<Page>;
}>({
  // biome-ignore lint/correctness/noEmptyPattern: Playwright reads a fixture's needs from this pattern.
  async demo({}, use) {
    const demo = await startDemo();
    await use(demo);
    await demo.remove();
  },
  async visit({ context, demo }, use) {
    const faults: string[] = [];
    context.on('weberror', (error) => faults.push(error.error().message));
    context.on('console', (line) => /Content.Security.Policy/.test(line.text()) && faults.push(line.text()));
    await use(async (path = '/') => {
      const page = await context.newPage();
      await page.goto(demo.url + path);
      await expect(cards(page)).toHaveText([/Live/, /Live/, /Live/, /Live/]);
      await expect(page.getByText('No notes yet').or(notes(page).first())).toBeVisible();
      return page;
    });
    expect(faults).toEqual([]);
  },
});

export const cards = (page: Page) => page.getByRole('region', { name: 'Favourite cities' }).getByRole('link');
export const forecast = (page: Page) => page.getByRole('region', { name: 'Forecast' });
export const notes = (page: Page) => page.getByRole('region', { name: 'Notes' }).getByRole('listitem');
export const connection = (page: Page) => page.getByRole('region', { name: 'Connection', exact: true });
export const status = (page: Page) => page.locator('holdfast-status section');
export const button = (page: Page, name: string) => page.getByRole('button', { name, exact: true });

/** Presses one of the network panel's controls, and waits until the server has done as told. */
export async function provoke(page: Page, name: string) {
  const done = page.waitForResponse(
    (response) => /control/.test(response.url()) && response.request().method() === 'POST',
  );
  await page.getByRole('radio', { name }).or(button(page, name)).click();
  await done;
}

export async function addNote(page: Page, text: string) {
  await page.getByLabel('New note').fill(text);
  await button(page, 'Save note').click();
  await expect(notes(page).first()).toContainText(text);
}

export async function editNote(page: Page, from: string, to: string) {
  await notes(page).filter({ hasText: from }).getByRole('button', { name: 'Edit' }).click();
  await page.getByLabel('Edit note').fill(to);
  await button(page, 'Save changes').click();
}

export async function attach(page: Page, file: string | { name: string; mimeType: string; buffer: Buffer }) {
  await page.getByLabel('Add a photo or video').setInputFiles(file);
}

export async function attachPhoto(page: Page) {
  await attach(page, join(root, 'demo/public/icon-192.png'));
  await expect(page.getByRole('button', { name: 'Remove icon-192.png' })).toBeVisible();
}
