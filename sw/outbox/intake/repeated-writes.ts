import { digest } from '../../../src/core/bytes.js';
import type { Context } from '../../../src/core/stage.js';
import { fingerprintOfHead, IN_FLIGHT_MAX_MS, REPEAT_WINDOW_MS } from '../../kernel/repeats.js';
import type { OutboxState } from '../state.js';
import type { UnansweredWrite } from '../storage/schema.js';

/** The mark has the write's id, which is that of its first arrival if the request is `repeated`. */
export interface Identity {
  mark: UnansweredWrite;
  repeated: boolean;
}

/**
 * When the worker is stopped before it has answered a fetch, Chromium starts it again and repeats the event. Stored
 * a second time, under a new key, the write would be applied twice. So each write is marked, in the store `tickets`,
 * until its page is answered. A request that matches a mark left by the last worker is that same write.
 */
export interface RepeatedWrites {
  /** `arrivedAt` is the time of the fetch event, which a large body leaves long behind. */
  identify(fingerprint: string, newId: string, arrivedAt: number): Promise<Identity>;
  /** Call it in the task that answers the page, so that no stop comes between the two. */
  pageAnswered(id: string): Promise<void>;
}

export async function fingerprintOf(context: Context, body: ArrayBuffer | undefined | null): Promise<string> {
  return (await Promise.all([fingerprintOfHead(context), body && digest(body)])).join('');
}

export function createRepeatedWrites({ store, now, report }: OutboxState): RepeatedWrites {
  let leftByLastWorker: Promise<UnansweredWrite[]> | undefined;
  const startedAt = now();
  const answered: string[] = [];
  let clearing = Promise.resolve();

  function clear(ids: string[]): Promise<void> {
    return store
      .use(async (db) => {
        const transaction = db.transaction('tickets', 'readwrite', { durability: 'relaxed' });
        const deleted = ids.map((id) => transaction.store.delete(id));
        transaction.commit?.();
        await Promise.all([...deleted, transaction.done]);
      })
      .catch(report);
  }

  /** The pages that are answered in one task share a transaction, which still begins in that task. */
  function pageAnswered(id: string): Promise<void> {
    if (answered.push(id) === 1) clearing = Promise.resolve().then(() => clear(answered.splice(0)));
    return clearing;
  }

  async function takeLeftovers(): Promise<UnansweredWrite[]> {
    const found = await store.use((db) => db.getAll('tickets')).catch(() => []);
    if (found.length) clear(found.map(({ id }) => id));
    return found;
  }

  return {
    async identify(fingerprint, newId, arrivedAt) {
      leftByLastWorker ??= takeLeftovers();
      const left = await leftByLastWorker;
      const index = left.findIndex(
        (old) =>
          old.print === fingerprint &&
          arrivedAt < startedAt + REPEAT_WINDOW_MS &&
          arrivedAt < old.at + IN_FLIGHT_MAX_MS,
      );
      const id = index < 0 ? newId : (left.splice(index, 1)[0] as UnansweredWrite).id;
      return { mark: { id, print: fingerprint, at: now() }, repeated: index >= 0 };
    },
    pageAnswered,
  };
}
