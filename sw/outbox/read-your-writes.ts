import { callable, fields } from '../../src/core/config/check.js';
import type { Extension } from '../../src/core/config/extension.js';
import { checked, describe, type WriteInfo } from '../../src/core/outbox/write.js';
import { lanesOf } from './owners.js';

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
}

function parse(body: ArrayBuffer | undefined): unknown {
  try {
    return JSON.parse(new TextDecoder().decode(body));
  } catch {
    return undefined;
  }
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
export function readYourWrites<Data>(options: ReadYourWritesOptions<Data>): Extension {
  const { apply } = fields(options, 'readYourWrites', { apply: callable<typeof options.apply> });

  return {
    outbox: {
      async reading({ request, user, trace }, next, database) {
        const response = await next();
        if (
          response.status !== 200 ||
          !/^[^;]*[/+]json\s*(;|$)/i.test(response.headers.get('content-type') ?? '')
        )
          return response;
        try {
          const pending = await database.use(async (db) => {
            const transaction = db.transaction(['writes', 'bodies']);
            const all = await transaction.objectStore('writes').index('lane').getAll(lanesOf(user));
            const writes = all
              .sort((a, b) => a.seq - b.seq)
              .map(checked)
              .filter((write) => write.state !== 'failed');
            return Promise.all(
              writes.map(async (write) => {
                const isJson = /json|^text\/plain/i.test(
                  new Headers(write.headers).get('content-type') ?? '',
                );
                const body = isJson ? await transaction.objectStore('bodies').get(write.seq) : undefined;
                return { ...describe(write), json: parse(body) };
              }),
            );
          });
          if (!pending.length) return response;
          const url = new URL(request.url);
          const stored: Data = await response.clone().json();
          const before = JSON.stringify(stored);
          const after = JSON.stringify(pending.reduce((data, write) => apply(data, write, url), stored));
          if (after === before) return response;
          const headers = new Headers(response.headers);
          for (const name of ['content-length', 'content-encoding']) headers.delete(name);
          headers.set('Holdfast-Pending', 'applied');
          trace('outbox', 'pending writes laid over');
          return new Response(after, { headers });
        } catch (error) {
          trace('outbox', `pending writes not laid over: ${error}`);
          return response;
        }
      },
    },
  };
}
