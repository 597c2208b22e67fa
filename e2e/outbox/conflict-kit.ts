import type { Page } from '@playwright/test';
import { expect, fetchFrom, type Site } from '../harness/index.js';

export const NOTE = '/api/notes/1';

interface Habits {
  /** `weak` ETags never match. With `none`, a `version` in the body is checked instead, and refused with a 409. */
  etags?: 'strong' | 'weak' | 'none';
  /** Answers an edit with a bare 204. */
  terse?: boolean;
}

/** One record behind a server that checks preconditions, and gives a repeated key its first answer's status. */
export function serveNote(site: Site, { etags = 'strong', terse = false }: Habits = {}) {
  const server = {
    note: { id: 1, title: 'Title', text: 'Text', done: false, version: 1 },
    /** Each edit as its If-Match and the status that it got. */
    log: [] as string[],
    /** Runs after an edit is applied. `true` leaves it unanswered. */
    onApplied: (): boolean | undefined => false,
    /** Someone else's change. */
    change(fields: object) {
      server.note = { ...server.note, ...fields, version: server.note.version + 1 };
    },
  };
  const etag = () => `${etags === 'weak' ? 'W/' : ''}"${server.note.version}"`;
  const refusedKeys = new Set<string>();
  const sendNote = (response) => response.set(etags === 'none' ? {} : { ETag: etag() }).json(server.note);

  site.app.all(NOTE, (request, response) => {
    if (!server.note) return response.sendStatus(request.get('If-Match') ? 412 : 404);
    if (/GET|HEAD/.test(request.method)) return sendNote(response.set('Cache-Control', 'no-cache'));
    const [asked, key] = [request.get('If-Match'), request.get('Idempotency-Key')];
    const fields = JSON.parse(`${request.body}` || '{}');
    const isStale =
      etags === 'none'
        ? fields.version !== server.note.version
        : asked && (asked !== etag() || etags === 'weak');
    const status = isStale || refusedKeys.has(key) ? (etags === 'none' ? 409 : 412) : 200;
    server.log.push(`${asked ?? '-'} ${status}`);
    if (status !== 200) {
      refusedKeys.add(key);
      return response.sendStatus(status);
    }
    if (request.method === 'PUT') server.note = { id: 1, version: server.note.version };
    server.change(fields);
    if (request.method === 'DELETE') server.note = undefined;
    if (server.onApplied()) return;
    return terse || !server.note ? response.sendStatus(204) : sendNote(response);
  });
  return server;
}

/** Reads the note, and waits until the cache has that version. */
export async function readNote(page: Page) {
  const startedAt = Date.now();
  const { text } = await fetchFrom(page, NOTE);
  const storedAt = () =>
    page.evaluate(async () => (await hf.cache.entries()).map(({ receivedAt }) => receivedAt));
  await expect.poll(async () => Math.max(...(await storedAt()))).toBeGreaterThanOrEqual(startedAt);
  return JSON.parse(text);
}

export function edit(page: Page, method: string, fields?: object, headers = {}) {
  const body = fields && JSON.stringify(fields);
  return fetchFrom(page, NOTE, { method, body, headers: { 'Content-Type': 'application/json', ...headers } });
}

export async function reconnect(site: Site, page: Page) {
  site.restore();
  await page.evaluate(() => hf.outbox.flush());
}
