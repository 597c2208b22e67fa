import { createHash } from 'node:crypto';
import type { Page } from '@playwright/test';
import type { SaveOptions } from '../../src/page/index.js';
import { dropInPage, fetchFrom, type Site } from '../harness/index.js';
import { SVG } from '../lifecycle/shell-kit.js';

export const save = (page: Page, name: string, urls: string[], options: SaveOptions = {}) =>
  page.evaluate(([name, urls, options]) => hf.cache.save(name, urls, options), [
    name,
    urls,
    options,
  ] as const);

export const saved = (page: Page) => page.evaluate(() => hf.cache.saved());

export const names = async (page: Page) => (await saved(page)).map(({ name }) => name);

export const numbered = (prefix: string, count: number) =>
  Array.from({ length: count }, (_, index) => `${prefix}${index}`);

/** The bodies of some reads, with `offline` for each that fails. */
export function read(page: Page, ...urls: string[]) {
  return Promise.all(
    urls.map((url) =>
      fetchFrom(page, url).then(
        ({ text }) => text,
        () => 'offline',
      ),
    ),
  );
}

/** Starts a save and does not wait. `window.saving` settles to its result, or to the error's code or name. */
export function startSave(page: Page, name: string, urls: string[]) {
  return page.evaluate(`(() => {
    window.stopping = new AbortController();
    window.progress = [];
    window.saving = hf.cache
      .save(${JSON.stringify(name)}, ${JSON.stringify(urls)}, { signal: stopping.signal, onProgress: (now) => progress.push(now) })
      .catch((error) => (error.name === 'HoldfastError' ? error.code : error.name));
  })()`);
}

/** How many records a store of the saved sets' database holds. */
export function countStored(page: Page, store = 'pieces') {
  return page.evaluate<number>(`new Promise((resolve) => {
    indexedDB.open('holdfast:saved:/').onsuccess = ({ target: { result: db } }) => {
      db.transaction('${store}').objectStore('${store}').count().onsuccess = ({ target }) => resolve(target.result);
      db.close();
    };
  })`);
}

/**
 * Answers `/api/ID` with the id and `version`, with an ETag, and with 304 to a request that has that. `statuses` fail some
 * ids, and the ids in `held` wait until `release` is called.
 */
export function serveRecords(site: Site) {
  const waiting: (() => void)[] = [];
  const api = {
    version: 1,
    statuses: {} as Record<string, number>,
    held: (_id: string) => false,
    headers: { 'Cache-Control': 'no-cache' } as Record<string, string>,
    notModified: 0,
    release() {
      api.held = () => false;
      for (const go of waiting.splice(0)) go();
    },
  };
  site.app.get('/api/:id', async (request, response) => {
    const { id } = request.params;
    if (api.held(id)) await new Promise<void>((resolve) => waiting.push(resolve));
    if (api.statuses[id]) return response.status(api.statuses[id]).end();
    response.set({ ...api.headers, ETag: `"${id}-${api.version}"` });
    if (request.fresh) api.notModified++;
    response.type('text').send(`${id} v${api.version}`);
  });
  site.app.all('/api/:id', (_request, response) => response.status(204).end());
  return api;
}

/** Pages `/jobs/ID` that have the tag and need files, none of which the browser's own cache would give offline. */
export function serveJobPages(site: Site, tag: Record<string, string>) {
  const state = {
    version: 1,
    headers: { 'Cache-Control': 'no-cache' } as Record<string, string>,
    brokenFile: '',
  };
  const files = {
    'app.css': '@import "theme.css"; h1 { background: url(back.svg) }',
    'theme.css': 'h1 { color: rgb(1, 2, 3) }',
    'app.js': 'import { word } from "./word.js"; document.body.dataset.word = word;',
    'word.js': 'export const word = "ran";',
    'back.svg': SVG,
    'photo.svg': SVG,
  };
  site.serve('/', dropInPage(tag));
  site.app.get('/static/:name', ({ params: { name } }, response) => {
    if (name === state.brokenFile) return response.sendStatus(503);
    response.set('Cache-Control', 'no-cache');
    return files[name] ? response.type(name).send(files[name]) : response.sendStatus(404);
  });
  site.app.get('/jobs/:id', ({ params: { id } }, response) =>
    response.set(state.headers).send(`${dropInPage(tag)}<link rel="stylesheet" href="/static/app.css">
      <h1>Job ${id} v${state.version}</h1><img src="../static/photo.svg"><script type="module" src="/static/app.js"></script>`),
  );
  return state;
}

/** What a job's page shows of its text, its style sheets, its image and its scripts. */
export function shown(tab: Pick<Page, 'evaluate'>) {
  return tab.evaluate(`(() => {
    const heading = document.querySelector('h1');
    return [heading.textContent, getComputedStyle(heading).color, document.images[0]?.naturalWidth, document.body.dataset.word];
  })()`);
}

export const wholeJob = (id: number, version = 1) => [`Job ${id} v${version}`, 'rgb(1, 2, 3)', 7, 'ran'];

/** A recording of noise, at 200,000 bytes a second. */
export function recording(seconds: number) {
  const size = seconds * 200_000;
  const head = Buffer.from('RIFF....WAVEfmt \x10\0\0\0\x01\0\x01\0........\x02\0\x10\0data....', 'latin1');
  head.writeUInt32LE(size + 36, 4);
  head.writeUInt32LE(100_000, 24);
  head.writeUInt32LE(200_000, 28);
  head.writeUInt32LE(size, 40);
  return Buffer.concat([head, createHash('shake128', { outputLength: size }).digest()]);
}

/** The status, Content-Range and SHA-256 of a read. */
export function hashOfRead(tab: Pick<Page, 'evaluate'>, url: string, range?: string) {
  return tab.evaluate(
    async ([url, range]) => {
      const response = await fetch(url, { headers: range ? { range } : {} });
      const hash = new Uint8Array(await crypto.subtle.digest('SHA-256', await response.arrayBuffer()));
      return [response.status, response.headers.get('content-range'), btoa(String.fromCharCode(...hash))];
    },
    [url, range],
  );
}

export const hashOf = (bytes: Buffer) => createHash('sha256').update(bytes).digest('base64');
