import { digest } from '../../src/core/bytes.js';
import type { Context } from '../../src/core/stage.js';
import { fingerprintOfHead, IN_FLIGHT_MAX_MS, REPEAT_WINDOW_MS } from '../kernel/repeats.js';
import type { Desk } from './desk.js';
import type { Ticket } from './rules/schema.js';

/** The ticket's id is the write's, and an old one if the request is `repeated`. */
export interface Issued {
  ticket: Ticket;
  repeated: boolean;
}

/**
 * When the worker is stopped before it has answered a fetch, Chromium starts it again and repeats the event. Stored
 * a second time, under a new key, the write would be applied twice. So each write has a ticket until its page is
 * answered, and a request that matches a ticket left by the last worker is that same write.
 */
export interface Tickets {
  issue(fingerprint: string, newId: string): Promise<Issued>;
  /** Call it in the task that answers the page, so that no stop comes between the two. */
  tear(id: string): Promise<void>;
}

export async function fingerprintOf(context: Context, body: ArrayBuffer | undefined | null): Promise<string> {
  return (await Promise.all([fingerprintOfHead(context), body && digest(body)])).join('');
}

export function createTickets({ store, now, report }: Desk): Tickets {
  let orphans: Promise<Ticket[]> | undefined;
  const startedAt = now();

  function tear(id: string): Promise<void> {
    return store
      .use(async (db) => {
        const transaction = db.transaction('tickets', 'readwrite', { durability: 'relaxed' });
        const deleted = transaction.store.delete(id);
        transaction.commit?.();
        await Promise.all([deleted, transaction.done]);
      })
      .catch(report);
  }

  async function findOrphans(): Promise<Ticket[]> {
    const found = await store.use((db) => db.getAll('tickets')).catch(() => []);
    for (const { id } of found) tear(id);
    return found;
  }

  return {
    async issue(print, newId) {
      orphans ??= findOrphans();
      const left = await orphans;
      const at = now();
      const index = left.findIndex(
        (old) => old.print === print && at < startedAt + REPEAT_WINDOW_MS && at < old.at + IN_FLIGHT_MAX_MS,
      );
      const id = index < 0 ? newId : (left.splice(index, 1)[0] as Ticket).id;
      return { ticket: { id, print, at }, repeated: index >= 0 };
    },
    tear,
  };
}
