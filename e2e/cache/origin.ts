import type { Page } from '@playwright/test';
import type { RouteOptions, WorkerOptions } from '../../sw/index.js';
import { test as base, fetchFrom, type Site } from '../harness/index.js';

export const test = base.extend<{
  /** Opens a tab whose worker caches `/api/`. */
  cached: (cache: RouteOptions['cache'], options?: WorkerOptions) => Promise<Page>;
}>({
  cached: ({ site, open }, use) =>
    use((cache, options = {}) => {
      site.worker({ ...options, routes: [...(options.routes ?? []), { match: '/api/', cache }] });
      return open();
    }),
});

/**
 * An endpoint whose body counts its requests for each path: `v1`, `v2`... Change the result's fields to change
 * its next answers. `hold()` keeps them back until the function that it returns is called.
 */
export function endpoint(site: Site, path: string, headers: Record<string, string> = {}) {
  const counts = new Map<string, number>();
  let gate: Promise<void> | undefined;
  const state = {
    status: 200,
    headers,
    body: undefined as string | Buffer | undefined,
    hold() {
      let release: () => void;
      gate = new Promise((resolve) => {
        release = resolve;
      });
      return () => release();
    },
    stopHolding() {
      gate = undefined;
    },
  };
  site.app.get(path, async (request, response) => {
    counts.set(request.path, (counts.get(request.path) ?? 0) + 1);
    const { status, headers, body = `v${counts.get(request.path)}` } = state;
    await gate;
    // Without a Date, an answer's age does not depend on which second it left in.
    response.sendDate = false;
    response.writeHead(status, { 'Content-Type': 'text/plain', ...headers }).end(body);
  });
  return state;
}

export async function text(page: Page, url: string, init?: RequestInit) {
  return (await fetchFrom(page, url, init)).text;
}

/** The body and the Cache-Status of a read, as one string to match. */
export async function outcome(page: Page, url: string, init?: RequestInit) {
  const { text, headers } = await fetchFrom(page, url, init);
  return `${text} | ${headers['cache-status']}`;
}

export async function storedPaths(page: Page) {
  const entries = await page.evaluate(() => hf.cache.entries());
  return entries.map(({ url }) => url.replace(/^http:\/\/[^/]+/, '')).sort();
}

export const stats = (page: Page) => page.evaluate(() => hf.cache.stats());

/** Runs `work` in the page on the cache's database, in one transaction over all its stores. */
export function inDatabase<T>(
  page: Page,
  work: (stores: Record<string, IDBObjectStore>) => IDBRequest<T> | unknown,
) {
  return page.evaluate<T>(`new Promise((resolve, reject) => {
    indexedDB.open('holdfast:cache:/').onsuccess = ({ target: { result: db } }) => {
      const names = [...db.objectStoreNames];
      const tx = db.transaction(names, 'readwrite');
      const request = (${work})(Object.fromEntries(names.map((name) => [name, tx.objectStore(name)])));
      tx.oncomplete = () => resolve(request?.result);
      tx.onabort = () => reject(tx.error);
      db.close();
    };
  })`);
}

/** Serves a worker that caches `/api/` on a clock of its own, and returns the function that sets it forward. */
export function workerWithClock(site: Site, cache: RouteOptions['cache'], options: WorkerOptions = {}) {
  site.worker(
    ({ createWorker }, options) => {
      const realNow = Date.now;
      let aheadMs = 0;
      Date.now = () => realNow() + aheadMs;
      const setClock = async ({ request }) => {
        aheadMs = Number(new URL(request.url).searchParams.get('seconds')) * 1000;
        return new Response();
      };
      createWorker({
        ...options,
        routes: [{ match: '/clock', use: [setClock] }, ...options.routes],
      }).listen();
    },
    { ...options, routes: [...(options.routes ?? []), { match: '/api/', cache }] },
  );
  return (page: Page, seconds: number) => fetchFrom(page, `/clock?seconds=${seconds}`);
}
