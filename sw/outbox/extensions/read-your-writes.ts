import type { IDBPDatabase } from 'idb';
import { callable, fields, optional } from '../../../src/core/config/check.js';
import { isJson } from '../../../src/core/content-type.js';
import type { WriteInfo } from '../../../src/link/api/outbox.js';
import type { OutboxHooks } from '../hooks.js';
import type { OutboxExtension } from '../options.js';
import { lanesOf } from '../owners.js';
import { checked, describe, mayBeJson } from '../rules/write.js';
import type { Schema } from '../storage/schema.js';

/** A write that is on its way. */
export interface PendingWrite extends WriteInfo {
  /** Its body, if that is JSON. */
  json: unknown;
}

export interface ReadYourWritesOptions<Data> {
  /**
   * Gives `data` as it will be after the write, or unchanged if the write has nothing to do with `url`. A write whose
   * answer was lost may be in `data` already.
   */
  apply(data: Data, write: PendingWrite, url: URL): Data;
  /** What to lay the writes over when the read meets a network error and nothing is cached. Default: the error. */
  empty?(url: URL): Data | undefined;
}

function parse(body: ArrayBuffer | undefined): unknown {
  try {
    return JSON.parse(new TextDecoder().decode(body));
  } catch {
    return undefined;
  }
}

/** The user's writes that have not failed. */
async function readPending(
  db: IDBPDatabase<Schema>,
  user: string | undefined,
): Promise<[number, PendingWrite][]> {
  const transaction = db.transaction(['writes', 'bodies']);
  const writes = await transaction.objectStore('writes').index('lane').getAll(lanesOf(user));
  return Promise.all(
    writes
      .filter((write) => checked(write).state !== 'failed')
      .map(async (write) => {
        const body = mayBeJson(write) ? await transaction.objectStore('bodies').get(write.seq) : undefined;
        return [write.seq, { ...describe(write), json: parse(body) }];
      }),
  );
}

/**
 * Lays the user's pending writes over a route's JSON reads. What is cached stays as the server sent it, so a write
 * that fails or is discarded is gone from the next read.
 *
 * @example
 * const showNewNotes = readYourWrites<unknown[]>({
 *   apply: (notes, write) => (write.method === 'POST' ? [...notes, write.json] : notes),
 * });
 * createWorker({ routes: [{ match: '/api/notes', cache: 'network-first', outbox: true, use: [showNewNotes] }] });
 */
export function readYourWrites<Data>(options: ReadYourWritesOptions<Data>): OutboxExtension {
  const { apply, empty } = fields(options, 'readYourWrites', {
    apply: callable<typeof options.apply>,
    empty: optional(callable<typeof options.empty>),
  });

  /** Undefined if the writes change nothing. */
  function layOver(data: Data, writes: PendingWrite[], url: URL, from?: Headers): Response | undefined {
    const before = JSON.stringify(data);
    const after = JSON.stringify(writes.reduce((sum, write) => apply(sum, write, url), data));
    if (after === before) return undefined;
    const headers = new Headers(from ?? { 'Content-Type': 'application/json' });
    for (const name of ['content-length', 'content-encoding']) headers.delete(name);
    headers.set('Holdfast-Pending', from ? 'applied' : 'only');
    return new Response(after, { headers });
  }

  const reading: OutboxHooks['reading'] = async ({ request, user, trace }, next, database) => {
    const pending = (): Promise<[number, PendingWrite][]> =>
      database.use((db) => readPending(db, user)).catch(() => []);
    // A write that is delivered while the read is under way may be in neither its answer nor the later list.
    const earlier = pending();
    const url = new URL(request.url);

    async function overlaid(response?: Response): Promise<Response | undefined> {
      const bySeq = new Map([...(await earlier), ...(await pending())]);
      const writes = [...bySeq].sort(([a], [b]) => a - b).map(([, write]) => write);
      if (!writes.length) return undefined;
      try {
        const data: Data | undefined = response ? await response.clone().json() : empty?.(url);
        const changed = data === undefined ? undefined : layOver(data, writes, url, response?.headers);
        if (changed) trace('outbox', 'pending writes laid over');
        return changed;
      } catch (error) {
        trace('outbox', `pending writes not laid over: ${error}`);
        return undefined;
      }
    }

    return next().then(
      async (response) =>
        (response.status === 200 && isJson(response) && (await overlaid(response))) || response,
      async (error) => (error instanceof TypeError && (await overlaid())) || Promise.reject(error),
    );
  };

  return { outbox: { reading } };
}
