import type { Page } from '@playwright/test';
import { dropInPage, expect, fetchFrom, type Site } from '../harness/index.js';
import { flush, list } from '../outbox/kit.js';

export function serveTag(site: Site, more: object = {}) {
  site.serve('/', dropInPage({ cache: '/api/', outbox: '/api/', adapters: 'rest', ...more }));
}

/** Collections under /api/, with filters by field, `_start` and `_end`. A title of "invalid" is refused. */
export function serveCollections(site: Site, db: Record<string, Record<string, unknown>[]>, key = 'id') {
  const api = { db, nextId: 100, wrap: (json: unknown): unknown => json };
  site.app.all('/api/:name{/:id}', ({ method, params: { name, id }, query, body }, response) => {
    const records = db[name];
    const record = records?.find((each) => `${each[key]}` === id);
    const sent = body.length ? JSON.parse(body) : {};
    if (!records || (id && !record)) return response.status(404).json({});
    if (sent.title === 'invalid') return response.status(422).json({ message: 'Not that title' });
    if (method === 'POST') {
      records.push({ ...sent, [key]: api.nextId++, savedBy: 'server' });
      return response.status(201).json(api.wrap(records.at(-1)));
    }
    if (method === 'DELETE') records.splice(records.indexOf(record), 1);
    if (record) return response.json(api.wrap(Object.assign(record, sent)));

    const { _start = 0, _end, ...filters } = query;
    const found = records.filter((each) =>
      Object.entries(filters).every(([field, wanted]) => [wanted].flat().includes(`${each[field]}`)),
    );
    response.set('X-Total-Count', `${found.length}`).json(api.wrap(found.slice(_start, _end)));
  });
  return api;
}

/** What a page's app would do. Each call gives the status, the headers and the parsed body. */
export function clientOf(page: Page, headers: object = {}) {
  const call = (method: string) => async (path: string, body?: unknown) => {
    const init = {
      method,
      body: JSON.stringify(body),
      headers: { 'Content-Type': 'application/json', ...headers },
    };
    const answer = await fetchFrom(page, `/api/${path}`, init);
    return { ...answer, json: JSON.parse(answer.text) };
  };
  const get = call('GET');
  return {
    get,
    post: call('POST'),
    put: call('PUT'),
    patch: call('PATCH'),
    delete: call('DELETE'),
    /** A list's titles, and then its count. */
    async titles(path: string) {
      const { json, headers } = await get(path);
      return [...json.map(({ title }) => title), Number(headers['x-total-count'])];
    },
  };
}

/** Lets the site be reached until only this many writes are left, and cuts it off again. */
export async function deliver(site: Site, page: Page, left = 0) {
  site.restore();
  await flush(page);
  await expect.poll(() => list(page)).toHaveLength(left);
  site.cut();
}
