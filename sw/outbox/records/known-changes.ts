import type { IDBPDatabase } from 'idb';
import type { RecordChange } from '../../../src/core/records.js';
import { within } from '../../../src/link/deadline.js';
import type { Draft } from '../hooks.js';
import { checked, type Write } from '../rules/write.js';
import type { OutboxState } from '../state.js';
import { type JournalEntry, journalUntil } from '../storage/journal.js';
import type { Schema } from '../storage/schema.js';
import { asRecordWrite, MAX_ANSWER_BYTES, ownerOf } from './protocol.js';

const STORAGE_WAIT_MS = 3000;

/** The tag of the writes that change records. */
export const RECORDS_TAG = 'records';

/** The change of a delivered write, or of a waiting one, whose `at` is Infinity. */
export interface KnownChange extends RecordChange, Omit<JournalEntry, 'owner' | 'changes'> {
  waiting?: Write;
}

/** The journal and then the waiting writes, as they were at one moment. */
export type Snapshot = (owner: string, collection: string) => KnownChange[];

/** Both are read once, and again only after the outbox has changed. */
export interface KnownChanges {
  isAnyWaiting(): Promise<boolean>;
  snapshot(): Promise<Snapshot>;
  journalChanged(): void;
}

type Parsed = JournalEntry & Pick<KnownChange, 'waiting'>;

/** It differs whenever the write's URL or body does. */
function versionOf({ id, user, url, bytes, needs, retriedAt, headers }: Write): string {
  return JSON.stringify([id, user, url, bytes, needs, retriedAt, headers]);
}

function toSnapshot(entries: Parsed[]): Snapshot {
  const groups = new Map<string, KnownChange[]>();
  for (const { owner, changes, ...rest } of entries) {
    for (const change of changes) {
      const known = { ...change, ...rest };
      if (!groups.get(owner + change.collection)?.push(known)) groups.set(owner + change.collection, [known]);
    }
  }
  return (owner, collection) => groups.get(owner + collection) ?? [];
}

/** Keeps a result for as long as `version` stays the same. A failure is not kept. */
function memo<T>(version: () => number, load: () => Promise<T>): () => Promise<T> {
  let kept: { version: number; result: Promise<T> } | undefined;
  return () => {
    if (kept?.version === version()) return kept.result;
    kept = { version: version(), result: load() };
    kept.result.catch(() => {
      kept = undefined;
    });
    return kept.result;
  };
}

/** Storage that fails or hangs, or an adapter that throws, leaves a read as it would be without the adapter. */
export function inTime<T>({ report }: OutboxState, work: Promise<T>): Promise<T | undefined> {
  return within(STORAGE_WAIT_MS, work, () => undefined).catch((error) => void report(error));
}

export function createKnownChanges(state: OutboxState): KnownChanges {
  const { store, waitingPages, bus } = state;
  const counts = { events: 0, journal: 0 };
  /** By journal key or write's version, so that a new snapshot reads and parses only what is new. */
  let parsed = new Map<string, Parsed>();

  // The last version of the worker may still be delivering.
  for (const type of ['write-delivered', 'write-failed', 'user'] as const)
    bus.on(type, () => counts.events++);
  const writesVersion = (): number => store.announcements() + counts.events;

  async function parseWaiting(draft: Draft): Promise<Parsed> {
    const { request, changes = [] } = asRecordWrite(state, draft) ?? {};
    return { owner: request ? await ownerOf(request) : '', at: Infinity, waited: true, changes };
  }

  async function readSnapshot(db: IDBPDatabase<Schema>): Promise<Snapshot> {
    const transaction = db.transaction(['writes', 'bodies', 'results']);
    const [bodies, results] = [transaction.objectStore('bodies'), transaction.objectStore('results')];
    const [keys, tagged] = await Promise.all([
      results.getAllKeys(journalUntil(Infinity)),
      transaction.objectStore('writes').index('tags').getAll(RECORDS_TAG),
    ]);
    const delivered = keys.map(
      async (key): Promise<[string, Parsed]> => [
        key,
        parsed.get(key) ?? JSON.parse((await results.get(key))?.journal ?? ''),
      ],
    );
    // A write whose page still waits for the answer is an ordinary request, and changes no read.
    const waiting = tagged
      .filter(
        (write) =>
          checked(write).state !== 'failed' &&
          !waitingPages.has(write.seq) &&
          write.bytes <= MAX_ANSWER_BYTES,
      )
      .map(async (write): Promise<[string, Parsed]> => {
        const version = versionOf(write);
        const entry =
          parsed.get(version) ?? (await parseWaiting({ write, body: await bodies.get(write.seq) }));
        return [version, { ...entry, waiting: write }];
      });
    parsed = new Map(await Promise.all([...delivered, ...waiting]));
    return toSnapshot([...parsed.values()]);
  }

  return {
    isAnyWaiting: memo(writesVersion, async () => {
      const keys = await store.use((db) => db.getAllKeysFromIndex('writes', 'tags', RECORDS_TAG));
      return keys.some((seq) => !waitingPages.has(seq));
    }),
    snapshot: memo(
      () => writesVersion() + counts.journal,
      () => store.use(readSnapshot),
    ),
    journalChanged: () => counts.journal++,
  };
}
