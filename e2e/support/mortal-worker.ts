import 'fake-indexeddb/auto';
import { vi } from 'vitest';

/* A stand-in for a service worker's life, in which it can die at any storage or network step. */

const never = () => new Promise<never>(() => {});

/** The running worker. Once it is dead, all that it has begun stands still for ever. */
let life = null;

vi.mock('../../src/link/database.js', async (original) => {
  const { createDatabase } = await original<typeof import('../../src/link/database.js')>();
  return {
    createDatabase(options) {
      const database = createDatabase(options);
      const mine = life;
      async function use(work) {
        await mine.step();
        const result = await database
          .use(work)
          .catch((error) => (mine.dead ? never() : Promise.reject(error)));
        await mine.step();
        return result;
      }
      return { ...database, use };
    },
  };
});

const { transaction: begin } = IDBDatabase.prototype;
IDBDatabase.prototype.transaction = function (...args) {
  const transaction = begin.apply(this, args);
  const mine = life;
  if (transaction.mode !== 'readwrite') return transaction;
  mine.open.add(transaction);
  for (const end of ['complete', 'abort'])
    transaction.addEventListener(end, () => mine.open.delete(transaction));
  // fake-indexeddb has no other way to undo a transaction than `_abort`.
  if (transaction.objectStoreNames.contains('writes') && mine.failsCommit())
    transaction.commit = () => transaction._abort('DataError');
  return transaction;
};

function createLocks() {
  const tails = new Map();
  return {
    request(name, options, work = options) {
      const before = tails.get(name);
      const held = options.mode === 'shared' ? work() : Promise.resolve(before).then(work);
      tails.set(name, Promise.allSettled([before, held]));
      return held;
    },
  };
}

/**
 * Starts a worker. `diesNow` is asked at each step, and `failsCommit` for each change of the outbox. `commitsAtDeath`
 * says whether the transactions that are open when it dies still commit.
 */
export function startLife({ diesNow, failsCommit, commitsAtDeath, report }) {
  let die: (how: string) => void;
  const mine = {
    dead: false,
    died: new Promise((resolve) => {
      die = resolve;
    }),
    open: new Set<{ _abort(name: string): void }>(),
    work: new Set(),
    failsCommit,
    async step() {
      if (!mine.dead && diesNow()) {
        mine.dead = true;
        for (const transaction of commitsAtDeath ? [] : [...mine.open]) transaction._abort('AbortError');
        // A browser stops a worker between two tasks, so an answer that this task gives still reaches the page.
        setImmediate(die, 'died');
      }
      if (mine.dead) await never();
    },
    waitUntil(work) {
      const settled = work.catch(report).then(() => mine.work.delete(settled));
      mine.work.add(settled);
    },
  };
  life = mine;
  vi.stubGlobal('navigator', { locks: createLocks(), userAgent: 'Chromium' });
  return mine;
}
