import { openExisting } from '../../../src/link/database.js';
import { scoped } from '../../../src/link/names.js';
import { add } from '../intake/add-write.js';
import { toWrite } from '../messages.js';
import type { OutboxState } from '../state.js';

export const ADOPTED = 'adopted';

/** A record of workbox-background-sync 7 or of Serwist. They replay by `id`, which may be 0 or less. */
interface QueueEntry {
  id: number;
  timestamp: number;
  requestData: RequestInit & { url: string; body?: ArrayBuffer };
  /** Ours: the id that the entry has, or is about to have, in the outbox. */
  holdfastId?: string;
}

/** The queues are shared by all workers of an origin. A referrer that is cut down to the origin tells nothing. */
function isOfAnotherApp({ requestData: { referrer = '' } }: QueueEntry, scope: string): boolean {
  const root = new URL('/', scope).href;
  return referrer.startsWith(root) && referrer !== root && !`${referrer}/`.startsWith(scope);
}

/**
 * Moves the entries of another library's queues into the outbox. Two databases share no transaction, so each entry is
 * first given its id, then copied unless that id is there, and only then deleted: a stop at any point is safe.
 */
async function adoptQueues(state: OutboxState, library: 'workbox' | 'serwist'): Promise<void> {
  const db = await openExisting(`${library}-background-sync`);

  async function move(entry: QueueEntry, id: string): Promise<void> {
    const { url, body, mode, ...init } = entry.requestData;
    const request = new Request(url, { ...init, mode: mode === 'navigate' ? 'same-origin' : mode });
    const { name, options } = state.routeOf(request);
    const bytes = body?.byteLength ?? 0;
    const known = { id, user: await state.user(), route: name, bytes, createdAt: entry.timestamp };
    // Workbox queues a write after it has failed once.
    const write = { ...toWrite(request, known, options, state.scope), attempts: 1, tags: [ADOPTED] };
    await state.store.change(
      async (tx) => {
        if ((await tx.writes.index('id').count(id)) || (await tx.results.count(id))) return;
        const added = { ...write };
        await add(tx, added, bytes ? body : undefined);
        tx.announce('write-queued', added);
      },
      { strict: true, bytes },
    );
  }

  try {
    if (!db?.objectStoreNames.contains('requests')) return;
    for (const key of await db.getAllKeys('requests')) {
      const { store, done } = db.transaction('requests', 'readwrite', { durability: 'strict' });
      const entry: QueueEntry | undefined = await store.get(key);
      if (!entry || (!state.config.outbox.adoptWorkboxQueues && isOfAnotherApp(entry, state.scope))) continue;
      entry.holdfastId ??= crypto.randomUUID();
      await Promise.all([store.put(entry), done]);
      try {
        await move(entry, entry.holdfastId);
        await db.delete('requests', key);
      } catch (error) {
        // An entry that makes no request stays where it is. A storage fault ends the move, to keep the order.
        if (!(error instanceof TypeError)) throw error;
        state.report(error);
      }
    }
  } finally {
    db?.close();
  }
}

export interface Adoption {
  noteDuty(): Promise<unknown>;
  /** Gives whether there was one. */
  doDuty(): Promise<boolean>;
  /** Sets `state.adopted` before it returns. */
  beginIfAsked(): void;
}

/**
 * When other libraries' writes move in: at every start under `adoptWorkboxQueues: true`, and without that option once,
 * when this worker has replaced theirs. An empty cache stands for that duty until it is done, so that a stop is safe.
 */
export function createAdoption(state: OutboxState): Adoption {
  const { adoptWorkboxQueues: asked } = state.config.outbox;
  const duty = scoped(state.scope, 'adopting');

  function adopt(then?: () => unknown): Promise<unknown> {
    state.adopted = Promise.resolve(state.adopted)
      .then(() => adoptQueues(state, 'workbox'))
      .then(() => adoptQueues(state, 'serwist'))
      .then(then)
      .catch(state.report);
    return state.adopted;
  }

  return {
    noteDuty: async () => asked === undefined && caches.open(duty),
    async doDuty() {
      const isDue = await caches.has(duty).catch(() => false);
      if (isDue) await adopt(() => caches.delete(duty));
      return isDue;
    },
    beginIfAsked: () => void (asked && adopt()),
  };
}
