import type { Page } from '@playwright/test';
import { expect, fetchFrom, type Site } from '../harness/index.js';

export const DATABASE = 'holdfast:outbox:/';

/** Backoff short enough to sit through. */
export const QUICK = { backoffBaseMs: 20, backoffMaxMs: 40 };
/** Backoff that no test outlasts. */
export const SLOW = { backoffBaseMs: 600_000, backoffMaxMs: 600_000 };

export function serveOutbox(site: Site, outbox: object = {}, rest: object = {}) {
  site.worker({ routes: [{ match: '/api/', outbox }], ...rest });
}

export function send(page: Page, url: string, body?: string, init: RequestInit = {}) {
  return fetchFrom(page, url, { method: 'POST', body, ...init });
}

/** Makes a write that must get a receipt, and gives its id. */
export async function queue(page: Page, url: string, body?: string, init?: RequestInit) {
  const { status, headers } = await send(page, url, body, init);
  expect(status).toBe(202);
  return headers['holdfast-queued'];
}

export const list = (page: Page) => page.evaluate(() => hf.outbox.list());
export const flush = (page: Page) => page.evaluate(() => hf.outbox.flush());
export const states = async (page: Page) => (await list(page)).map(({ state }) => state);
export const retry = (page: Page, id: string, changes?: object) =>
  page.evaluate(([id, changes]) => hf.outbox.retry(id, changes), [id, changes] as const);
export const discard = (page: Page, id: string) => page.evaluate((id) => hf.outbox.discard(id), id);

export function result(page: Page, id: string) {
  return page.evaluate(async (id) => {
    const response = await hf.outbox.result(id);
    return response && { status: response.status, text: await response.text() };
  }, id);
}

export const writesAt = (site: Site, prefix = '/api/') =>
  site.arrivals(prefix).filter(({ method }) => !/^(GET|HEAD|OPTIONS)$/.test(method));
export const bodiesAt = (site: Site, prefix?: string) => writesAt(site, prefix).map(({ body }) => `${body}`);
export const keysAt = (site: Site) => writesAt(site).map(({ headers }) => headers['idempotency-key']);

type Reply = number | 'hang' | 'drop' | ((request, response) => unknown);

/**
 * Answers writes under /api/ with the next of `script`, and then with `otherwise`. A test may change both.
 * `hung` holds the responses that are still open.
 */
export function scriptApi(site: Site, ...script: Reply[]) {
  const api = { script, otherwise: 201 as Reply, hung: [] };
  site.app.use('/api', (request, response, next) => {
    if (/^(GET|HEAD|OPTIONS)$/.test(request.method)) return next();
    const reply = api.script.shift() ?? api.otherwise;
    if (reply === 'hang') api.hung.push(response);
    else if (reply === 'drop') request.socket.destroy();
    else if (typeof reply === 'function') reply(request, response);
    else response.status(reply).send(`answer ${reply}`);
  });
  return api;
}

/** Queues each body as a POST while the site is cut, and leaves it cut. */
export async function queueOffline(site: Site, page: Page, ...bodies: string[]) {
  site.cut();
  const ids = [];
  for (const body of bodies) ids.push(await queue(page, `/api/${body}`, body));
  return ids;
}

/** Takes Background Sync away from a worker, as Firefox and Safari do. */
export function withoutSync({ createWorker }, options) {
  delete ServiceWorkerRegistration.prototype.sync;
  createWorker(options).listen();
}

/** Opens a transaction on one of the outbox's stores from a page, and keeps it open. Gives the function that ends it. */
export async function lockStore(page: Page, store: string) {
  const lock = await page.evaluateHandle(
    ([name, store]) =>
      new Promise<{ held: boolean }>((resolve) => {
        const opening = indexedDB.open(name);
        opening.onsuccess = () => {
          const lock = { held: true };
          const records = opening.result.transaction(store, 'readwrite').objectStore(store);
          (function keepBusy() {
            records.count().onsuccess = () =>
              lock.held ? [resolve(lock), keepBusy()] : opening.result.close();
          })();
        };
      }),
    [DATABASE, store],
  );
  return () => lock.evaluate((lock) => Object.assign(lock, { held: false }));
}

/** The state of each write, with its reason where it has failed or is paused. */
export const fates = async (page: Page) =>
  (await list(page)).map(({ state, reason, heldBy }) => {
    if (/failed|paused/.test(state)) return `${state}: ${reason}`;
    return heldBy ? 'held' : 'waiting';
  });
