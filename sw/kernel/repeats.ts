import type { DBSchema, IDBPObjectStore } from 'idb';
import { digest } from '../../src/core/bytes.js';
import type { Context, Stage } from '../../src/core/stage.js';
import { createDatabase } from '../../src/link/database.js';
import { within } from '../../src/link/deadline.js';
import { scoped } from '../../src/link/names.js';
import { engine } from './engine.js';
import type { Hooks } from './feature.js';
import type { Basics, Runtime } from './runtime.js';

/** Chromium repeats the event at once; this leaves time for a slow start. */
export const REPEAT_WINDOW_MS = 10_000;
/** Chromium gives a fetch event five minutes. */
export const IN_FLIGHT_MAX_MS = 360_000;
const STORAGE_WAIT_MS = 1000;

interface Mark {
  fingerprint: string;
  at: number;
}

interface Schema extends DBSchema {
  marks: { key: number; value: Mark };
}

type Marks = IDBPObjectStore<Schema, ['marks'], 'marks', 'readwrite'>;

/**
 * When a worker is stopped before it has answered a fetch, Chromium starts it again and repeats the event. The outbox
 * knows its own writes again, but any other would reach the server twice. So such a write is marked for as long as it
 * is in flight, and its repeat ends in a network error, as if the connection had broken.
 */
export interface Repeats extends Hooks {
  refuse: Stage;
  sendOnce: Runtime['sendOnce'];
}

export function stoppedInFlight(): TypeError {
  return new TypeError(
    'The worker was stopped while this request was in flight. It may have reached the server.',
  );
}

/** A digest of the tab and of a request without its body. */
export function fingerprintOfHead({ clientId, request }: Context): Promise<string> {
  return digest(JSON.stringify([clientId, request.method, request.url, [...request.headers]]));
}

export function createRepeats({ scope, now }: Basics): Repeats {
  const repeatsEvents = engine() === 'chromium';
  const isAtRisk = ({ request }: Context): boolean => repeatsEvents && request.mode !== 'navigate';
  const database = createDatabase<Schema>({
    name: scoped(scope, 'in-flight'),
    version: 1,
    upgrade: (db) => db.createObjectStore('marks', { autoIncrement: true }),
  });
  const startedAt = now();
  let leftByLastWorker: Promise<Mark[]> | undefined;

  /** Without storage the write is still sent, only unguarded. */
  function change<T>(work: (marks: Marks) => Promise<T>): Promise<T | undefined> {
    return database
      .use(async (db) => {
        const transaction = db.transaction('marks', 'readwrite', { durability: 'relaxed' });
        const working = work(transaction.store);
        transaction.commit?.();
        return (await Promise.all([working, transaction.done]))[0];
      })
      .catch(() => undefined);
  }

  async function takeMarks(): Promise<Mark[]> {
    const taking = change((marks) => Promise.all([marks.getAll(), marks.clear()]));
    const [found = []] = (await within(STORAGE_WAIT_MS, taking, () => undefined)) ?? [];
    return found.filter(({ at }) => startedAt < at + IN_FLIGHT_MAX_MS);
  }

  async function isRepeat(context: Context): Promise<boolean> {
    if (!isAtRisk(context) || now() > startedAt + REPEAT_WINDOW_MS) return false;
    leftByLastWorker ??= takeMarks();
    const marks = await leftByLastWorker;
    if (!marks.length) return false;
    const fingerprint = await fingerprintOfHead(context);
    const index = marks.findIndex((mark) => mark.fingerprint === fingerprint);
    return index >= 0 && marks.splice(index, 1).length > 0;
  }

  return {
    async refuse(context, next) {
      if (!(await isRepeat(context))) return next();
      context.trace('worker', 'not sent again after a stop');
      throw stoppedInFlight();
    },
    async sendOnce(context, send) {
      if (!isAtRisk(context)) return send();
      // Old marks are cleared first, or this one would be taken for one of them.
      leftByLastWorker ??= takeMarks();
      const [fingerprint] = await Promise.all([fingerprintOfHead(context), leftByLastWorker]);
      const marking = change((marks) => marks.add({ fingerprint, at: now() }));
      await within(STORAGE_WAIT_MS, marking, () => {});
      try {
        return await send();
      } finally {
        context.waitUntil(marking.then((key) => (key ? change((marks) => marks.delete(key)) : undefined)));
      }
    },
    erase: database.erase,
  };
}
