import type { OutboxTransaction } from '../hooks.js';
import type { ChangeOptions, OutboxStore } from '../storage/store.js';

/** A larger write is committed alone, so that it neither delays small ones nor fails them by filling the disk. */
const MAX_SHARING_BYTES = 64_000;
const MAX_GROUP = 100;

type Work<T> = (tx: OutboxTransaction) => Promise<T>;

interface Job<T> extends Required<Pick<ChangeOptions, 'bytes' | 'routine'>> {
  work: Work<T>;
  resolve(result: T): void;
  reject(error: unknown): void;
}

/**
 * Commits new writes to the disk itself, in the order of the calls. Waiting for the disk is most of a commit's time,
 * so the writes that arrive during one commit share the next.
 */
export function createGroupCommit<T>(
  store: OutboxStore,
): (work: Work<T>, options: Pick<Job<T>, 'bytes' | 'routine'>) => Promise<T> {
  const waiting: Job<T>[] = [];
  let isCommitting = false;

  function takeGroup(): Job<T>[] {
    const loner = waiting.findIndex(({ bytes, routine }) => bytes > MAX_SHARING_BYTES || !routine);
    return waiting.splice(0, Math.min(loner < 0 ? Infinity : Math.max(1, loner), MAX_GROUP));
  }

  async function commit(group: Job<T>[]): Promise<void> {
    async function workInOrder(tx: OutboxTransaction): Promise<T[]> {
      const results: T[] = [];
      for (const { work } of group) results.push(await work(tx));
      return results;
    }
    const bytes = group.reduce((sum, job) => sum + job.bytes, 0);
    try {
      const results = await store.change(workInOrder, { strict: true, bytes, routine: group[0]?.routine });
      for (const [index, job] of group.entries()) job.resolve(results[index] as T);
    } catch (error) {
      // One write that cannot be stored must not take the others with it.
      if (group.length > 1) for (const job of group) await commit([job]);
      else group[0]?.reject(error);
    }
  }

  async function commitAll(): Promise<void> {
    isCommitting = true;
    while (waiting.length) await commit(takeGroup());
    isCommitting = false;
  }

  return (work, options) =>
    new Promise((resolve, reject) => {
      waiting.push({ work, ...options, resolve, reject });
      if (!isCommitting) commitAll();
    });
}
