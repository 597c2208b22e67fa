import { WTinyLfu } from '../../../src/core/tinylfu/w-tinylfu.js';
import type { CacheRuntime } from '../options.js';
import { Inventory } from '../rules/inventory.js';
import type { Disk, ReportFault } from './disk.js';

const MAX_UNCOUNTED = 10_000;

/** The inventory, the policy and the counters. Loading them takes time, so no read waits for it. */
export class PolicyState {
  readonly counts = { hits: 0, misses: 0, evictions: 0 };
  #accessed: string[] = [];
  #policy?: WTinyLfu;
  #inventory?: Inventory;

  constructor(
    readonly runtime: CacheRuntime,
    readonly disk: Disk,
    readonly reportFault: ReportFault,
  ) {}

  get size(): number {
    return this.#policy?.size ?? 0;
  }

  /** What the disk holds, if that is already known. */
  get inventory(): Inventory | undefined {
    return this.#inventory;
  }

  /** Notes a request, which the policy learns of at the next `open`. */
  access(key: string): void {
    if (this.#accessed.length < MAX_UNCOUNTED) this.#accessed.push(key);
  }

  async open(): Promise<Inventory> {
    this.#inventory ??= await this.#load();
    for (const key of this.#accessed.splice(0)) this.#inventory.policy.access(key);
    return this.#inventory;
  }

  /** The inventory may differ from the disk, so it is to be read again. The policy keeps what it has learned. */
  forgetInventory(): void {
    this.#inventory = undefined;
  }

  save({ policy }: Inventory): Promise<unknown> {
    return this.disk.saveState({ ...this.counts, policy: policy.snapshot() }).catch(this.reportFault);
  }

  async #load(): Promise<Inventory> {
    const { config, now } = this.runtime;
    const { summaries, orphans, state } = await this.disk.load();
    if (orphans.length) {
      this.reportFault(undefined, 'corrupt');
      await this.disk.write(new Map(orphans.map((key) => [key, undefined])));
    }
    this.#policy ??= this.#restore(state) ?? new WTinyLfu({ capacity: config.cache.maxBytes });
    return new Inventory(config.cache.maxBytes, this.#policy, summaries, now());
  }

  #restore(state: unknown): WTinyLfu | undefined {
    if (state === undefined) return undefined;
    try {
      const saved = state as PolicyState['counts'] & { policy: unknown };
      const policy = WTinyLfu.restore(saved.policy);
      for (const name of ['hits', 'misses', 'evictions'] as const) this.counts[name] += +saved[name] || 0;
      return policy;
    } catch (error) {
      this.reportFault(error, 'corrupt');
      return undefined;
    }
  }
}
