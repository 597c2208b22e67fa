import type { Entry } from '../../src/core/cache/entry.js';
import { Invalidations, type Selector } from '../../src/core/cache/invalidations.js';
import type { RemovalReason } from '../../src/link/api/cache.js';
import type { Runtime } from '../runtime.js';
import { inTime } from './disk.js';
import { Keeper } from './keeper.js';

/** The keeper, with the order of events that in-flight reads must respect. */
export class Store extends Keeper {
  readonly log = new Invalidations();
  /** How many invalidations there have been. Reads from either side of one must not be merged. */
  generation = 0;
  readonly #root: string;

  constructor(readonly runtime: Runtime) {
    super(runtime);
    this.#root = new URL('/', runtime.scope).href;
  }

  /** Readers see the entry at once. Resolves when it is on disk, or has been given up. */
  put(entry: Entry, missed: boolean): Promise<unknown> {
    const { key, sentAt } = entry;
    // Until a response has named its Vary, the key that a miss asked for is unknown.
    if (missed) this.access(key);
    this.log.record((other) => other.key === key && other.sentAt < sentAt);
    this.memory.add({ ...entry });
    this.arriving.add(entry);
    return this.settle();
  }

  /** Removes these very copies, and none that has replaced them since. */
  async discard(copies: Entry[]): Promise<void> {
    if (!copies.length) return;
    this.ban(
      ({ key, sentAt }) => copies.some((copy) => copy.key === key && copy.sentAt === sentAt),
      'superseded',
    );
    await this.settle();
  }

  isOwn(url: string): boolean {
    return url.startsWith(this.#root);
  }

  /** Removes entries, and keeps responses in flight from bringing them back. Commit to make it last. */
  invalidate(selects: Selector, reason: RemovalReason): void {
    this.generation++;
    this.log.record(selects);
    this.ban(selects, reason);
  }

  forgetUser(): Promise<unknown> {
    this.invalidate(({ shared }) => !shared, 'sign-out');
    return this.settle();
  }

  /** Commits, for a caller that goes on whatever storage does. A failure has had its event. */
  settle(bytesToFree?: number): Promise<unknown> {
    return inTime(this.commit(bytesToFree)).catch(() => {});
  }
}
