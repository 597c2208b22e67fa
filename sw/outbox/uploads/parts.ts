import type { OutboxState } from '../state.js';
import { partsOf } from '../storage/schema.js';
import { roomBesideWrites } from './room.js';

/** Each part has a transaction of its own, so a small write waits for one part at most. */
const PART_BYTES = 8_388_608;

/** The files of uploads, in the store `bodies`. A file is stored before its write, and deleted with it. */
export interface Parts {
  /** Stores a file and then runs `commit`, which is to store its write. If that leaves no write, the file goes again. */
  keep<T>(id: string, file: Blob, commit: () => Promise<T>): Promise<T>;
  /** The bytes from `start` up to `end`, or `undefined` if some of them are lost. */
  read(id: string, start: number, end: number): Promise<Blob | undefined>;
  sweep(): Promise<void>;
}

export function createParts({ store, report }: OutboxState): Parts {
  const arriving = new Set<string>();
  let refusesBlobs = false;
  let sweeping: Promise<void> | undefined;

  async function put(id: string, file: Blob, start: number): Promise<void> {
    const slice = file.slice(start, start + PART_BYTES);
    const part = refusesBlobs ? await slice.arrayBuffer() : slice;
    try {
      await store.use(async (db) => {
        const transaction = db.transaction('bodies', 'readwrite', { durability: 'strict' });
        await Promise.all([transaction.store.put(part as never, [id, start]), transaction.done]).catch(
          (error) => {
            throw transaction.error ?? error;
          },
        );
      });
    } catch (error) {
      if ((error as Error).name === 'QuotaExceededError') {
        // Less than this part is free. Nothing gives way to a file that would not fit if everything did.
        if (file.size > (await roomBesideWrites(store)).usage + slice.size) throw error;
        const options = { strict: true, routine: true, bytes: file.size - start };
        await store.change((tx) => tx.bodies.put(part as never, [id, start]), options);
        return;
      }
      // WebKit stores no Blob in a private window.
      if (part !== slice) throw error;
      refusesBlobs = true;
      await put(id, file, start);
    }
  }

  function dropIfUnused(id: string): Promise<void> {
    return store.change(
      async ({ writes, bodies }) => {
        if (!(await writes.index('id').count(id)) && !arriving.has(id)) await bodies.delete(partsOf(id));
      },
      { routine: true },
    );
  }

  function listFiles(): Promise<string[]> {
    return store.use(async (db) => {
      const ids: string[] = [];
      // Arrays sort after the numbers that are the keys of ordinary bodies.
      let cursor = await db.transaction('bodies').store.openKeyCursor(IDBKeyRange.lowerBound(['']));
      while (cursor) {
        const [id] = cursor.key as [string, number];
        ids.push(id);
        cursor = await cursor.continue([id, Infinity]);
      }
      return ids;
    });
  }

  async function dropUnused(): Promise<void> {
    for (const id of await listFiles()) await dropIfUnused(id);
  }

  function sweep(): Promise<void> {
    sweeping ??= dropUnused().catch(report);
    return sweeping;
  }

  return {
    sweep,
    async keep(id, file, commit) {
      await sweep();
      arriving.add(id);
      try {
        for (let start = 0; start < file.size; start += PART_BYTES) await put(id, file, start);
        return await commit();
      } finally {
        arriving.delete(id);
        await dropIfUnused(id).catch(report);
      }
    },
    async read(id, start, end) {
      const first = start - (start % PART_BYTES);
      let blob = new Blob();
      // One by one, so that where parts are ArrayBuffers, the worker never holds them all.
      for (let at = first; at < end; at += PART_BYTES) {
        const part: unknown = await store
          .use((db) => db.get('bodies', [id, at]))
          .catch((error) => (error?.name === 'NotReadableError' ? undefined : Promise.reject(error)));
        if (!(part instanceof Blob || part instanceof ArrayBuffer)) return undefined;
        blob = new Blob([blob, part.slice(Math.max(0, start - at), end - at)]);
      }
      return blob.size === end - start ? blob : undefined;
    },
  };
}
