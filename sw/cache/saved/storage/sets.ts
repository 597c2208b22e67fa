import { inTurn } from '../../../../src/link/in-turn.js';
import type { CacheRuntime } from '../../options.js';
import type { Job, Step } from '../rules/outcome.js';
import { type Item, isStoredSet, type StoredSet } from '../rules/set.js';
import { createSavedDisk, type SavedDisk, type Transaction, under } from './disk.js';

/** A job that has not ended. */
export interface OpenJob {
  job: Job;
  /** What an earlier run of the worker fetched for it. */
  earlier: Step[];
  /** The copies that it has stored or means to share, which must stay although no set has them. */
  holds: Set<string>;
}

export interface ChangeOptions {
  /** More requests for the same transaction. */
  also?(tx: Transaction): Promise<unknown>[];
  /** The change holds in memory even if the disk refuses it, because it takes back what may be served. */
  isBinding?: boolean;
  /** It frees no copy, so none is looked for. */
  freesNothing?: boolean;
}

/** The sets, whole in memory but for their heads and bodies. They are never changed in place. */
export class SavedSets {
  readonly disk: SavedDisk;
  readonly openJobs = new Map<string, OpenJob>();
  readonly #turn = inTurn();
  #sets: StoredSet[] = [];
  #byUrl?: Map<string, Item[]>;
  #loading?: Promise<void>;
  #isOnDisk = false;

  constructor(readonly runtime: CacheRuntime) {
    this.disk = createSavedDisk(runtime.scope, () => {
      this.#loading = undefined;
    });
  }

  /** Whether anything is saved under a URL, for whichever user. `undefined` until the sets have been read. */
  lists(url: string): boolean | undefined {
    return this.#byUrl?.has(url);
  }

  /** Every user's sets, once the changes so far have been made. */
  all(): Promise<StoredSet[]> {
    return this.#turn(() => this.load()).then(() => this.#sets);
  }

  /** The sets of whoever is signed in. */
  async owned(): Promise<StoredSet[]> {
    const [sets, owners] = await Promise.all([this.all(), this.runtime.owners()]);
    return sets.filter(({ owner }) => owners.includes(owner));
  }

  /** Only a URL that is saved waits for the changes that are under way. */
  async itemsAt(url: string): Promise<Item[]> {
    await this.load();
    if (this.lists(url)) await this.all();
    return this.#byUrl?.get(url) ?? [];
  }

  /** Replaces the sets with what `edit` makes of them, and in the same transaction deletes the copies that this frees. */
  change(edit: (sets: StoredSet[]) => StoredSet[], options: ChangeOptions = {}): Promise<void> {
    const { also, isBinding, freesNothing } = options;
    return this.#turn(async () => {
      await this.load();
      const before = this.#sets;
      const after = edit(before);
      const changed = after.filter((set) => !before.includes(set));
      const removed = before.filter(({ id }) => !after.some((set) => set.id === id));
      if (!changed.length && !removed.length && !(also && this.#isOnDisk)) return;
      if (isBinding) this.#list(after);
      await this.disk.write(
        (tx) => [
          ...removed.map(({ id }) => tx.objectStore('sets').delete(id)),
          ...changed.map((set) => tx.objectStore('sets').put(set, set.id)),
          ...(also?.(tx) ?? []),
          ...(freesNothing ? [] : [this.#sweep(tx, after)]),
        ],
        freesNothing ? 'relaxed' : 'strict',
      );
      this.#list(after);
    });
  }

  /** Stores a job, so that it goes on after a stop of the worker. `opened` is called before any other change is made. */
  open(job: Job, opened: (open: OpenJob) => void): Promise<void> {
    return this.#turn(async () => {
      await this.load();
      await this.disk.write((tx) => [tx.objectStore('jobs').put(job, job.id)]);
      const open = { job, earlier: [], holds: new Set<string>() };
      this.openJobs.set(job.id, open);
      this.#isOnDisk = true;
      opened(open);
    });
  }

  load(): Promise<void> {
    this.#loading ??= this.#read().catch((error) => {
      this.#loading = undefined;
      throw error;
    });
    return this.#loading;
  }

  async #read(): Promise<void> {
    this.#isOnDisk = await this.disk.mayExist();
    if (!this.#isOnDisk) return this.#list([]);
    await this.disk.use(async (db) => {
      const [records, jobs] = await Promise.all([db.getAll('sets'), db.getAll('jobs')]);
      for (const job of jobs.sort((one, other) => one.startedAt - other.startedAt)) {
        const earlier = (await db.getAll('steps', under(job.id))).flat();
        const holds = new Set(earlier.flatMap(({ items }) => items.map(({ copy }) => copy)));
        if (!this.openJobs.has(job.id)) this.openJobs.set(job.id, { job, earlier, holds });
      }
      this.#list(records.filter(isStoredSet));
    });
  }

  #list(sets: StoredSet[]): void {
    const byUrl = new Map<string, Item[]>();
    for (const item of sets.flatMap(({ items }) => items))
      byUrl.set(item.url, [...(byUrl.get(item.url) ?? []), item]);
    this.#sets = sets;
    this.#byUrl = byUrl;
  }

  async #sweep(tx: Transaction, sets: StoredSet[]): Promise<unknown> {
    const pieces = tx.objectStore('pieces');
    const unused = new Set((await pieces.getAllKeys()).map(([copy]) => copy));
    for (const { items } of sets) for (const { copy } of items) unused.delete(copy);
    for (const { holds } of this.openJobs.values()) for (const copy of holds) unused.delete(copy);
    return Promise.all(Array.from(unused, (copy) => pieces.delete(under(copy))));
  }
}
