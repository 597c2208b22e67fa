import type { WriteEvent } from '../../../src/link/api/outbox.js';
import { createDatabase, type Database } from '../../../src/link/database.js';
import { scoped } from '../../../src/link/names.js';
import type { Runtime } from '../../kernel/runtime.js';
import type { OutboxTransaction } from '../hooks.js';
import { describe, isShownTo, type Write } from '../rules/write.js';
import { dropDeliveredAnswers, dropFailedAnswers } from './answers.js';
import type { PassedWrites } from './passed-writes.js';
import { type Schema, STORES } from './schema.js';
import { unawaited, wrapTransaction } from './transaction.js';

const SPARE_BYTES = 1e6;

export interface ChangeOptions {
  /** Commits to the disk itself, not only to the operating system. */
  strict?: boolean;
  /** The space that the change needs. */
  bytes?: number;
  /** That space is only for a delivered write's answer, which is worth less than the cache. */
  expendable?: boolean;
  /** Deletes something large that the change would delete anyway. A deletion makes room only once it has committed. */
  freeFirst?: (tx: OutboxTransaction) => Promise<void>;
  /** Touches no write but a new one or one in flight, so what a drain has read ahead stays good. */
  routine?: boolean;
}

export interface OutboxStore extends Database<Schema> {
  /**
   * Runs `work` in one transaction, and resolves once that has committed. If the disk is full, stored answers and the
   * cache give way, and `work` runs again; the last time with `full` set, to do what it can without taking space.
   */
  change<T>(work: (tx: OutboxTransaction, full: boolean) => Promise<T>, options?: ChangeOptions): Promise<T>;
  /** Grows as a change that is not routine begins. */
  revision(): number;
  /** Tells the tabs of a write, unless they have since passed to another user. */
  announce(type: WriteEvent, write: Write): void;
  /** Grows with each of those, at once, and whoever's write it is. */
  announcements(): number;
}

export function createStore(runtime: Runtime, passed: PassedWrites): OutboxStore {
  const database = createDatabase<Schema>({
    name: scoped(runtime.scope, 'outbox'),
    version: 1,
    upgrade(db) {
      const writes = db.createObjectStore('writes', { keyPath: 'seq', autoIncrement: true });
      writes.createIndex('id', 'id');
      writes.createIndex('lane', 'lane');
      writes.createIndex('tags', 'tags', { multiEntry: true });
      db.createObjectStore('bodies');
      db.createObjectStore('results', { keyPath: 'id' }).createIndex('at', 'at');
      db.createObjectStore('tickets', { keyPath: 'id' });
    },
    closed: passed.forget,
  });

  let revision = 0;
  let announcements = 0;
  let erased = false;
  // An attempt that ends after an uninstall must not bring the database back.
  const use: OutboxStore['use'] = (work) =>
    erased ? Promise.reject(new Error('Uninstalled')) : database.use(work);

  const announce: OutboxStore['announce'] = (type, write) => {
    announcements++;
    runtime.owners().then((owners) => {
      if (isShownTo(owners, write)) runtime.bus.emit(type, describe(write));
    }, runtime.report);
  };

  function transact<T>(work: (tx: OutboxTransaction) => Promise<T>, strict?: boolean): Promise<T> {
    return use(async (db) => {
      const transaction = db.transaction([...STORES], 'readwrite', {
        durability: strict ? 'strict' : 'relaxed',
      });
      const news: [WriteEvent, Write][] = [];
      unawaited(transaction.done);
      try {
        const result = await work(wrapTransaction(transaction, passed, news));
        transaction.commit?.();
        await transaction.done;
        for (const item of news) announce(...item);
        return result;
      } catch (error) {
        passed.forget();
        try {
          // An exception of our own would not undo the requests made before it.
          transaction.abort();
        } catch {
          // It is over already.
        }
        throw transaction.error ?? error;
      }
    });
  }

  /** What gives way on a full disk, the least valuable first. */
  function waysToMakeRoom({ bytes = 0, expendable, freeFirst }: ChangeOptions): (() => Promise<unknown>)[] {
    const ways = [
      () => transact(dropDeliveredAnswers),
      () => runtime.makeRoom(2 * bytes + SPARE_BYTES),
      // What the cache says it freed may be less on disk, so the second time it gives up everything.
      () => runtime.makeRoom(Infinity),
      () => transact(dropFailedAnswers),
    ];
    const own = freeFirst ? [() => transact(freeFirst)] : [];
    return [...own, ...(expendable ? ways.slice(0, 1) : ways)];
  }

  async function change<T>(
    work: (tx: OutboxTransaction, full: boolean) => Promise<T>,
    options: ChangeOptions = {},
  ): Promise<T> {
    const ways = waysToMakeRoom(options);
    for (let round = 0; ; round++) {
      const full = round > ways.length;
      if (!options.routine) revision++;
      try {
        return await transact((tx) => work(tx, full), options.strict);
      } catch (error) {
        if (full || (error as Error).name !== 'QuotaExceededError') throw error;
        await ways[round]?.().catch(runtime.report);
        // Only a user's write itself outranks their saved sets, which go one at a time until it fits.
        const isLast = round === ways.length && options.strict && options.bytes !== undefined;
        if (isLast && (await runtime.giveUpSaved(options.bytes ?? 0).catch(runtime.report))) round--;
      }
    }
  }

  function erase(): Promise<void> {
    erased = true;
    return database.erase();
  }

  return { use, change, announce, erase, revision: () => revision, announcements: () => announcements };
}
