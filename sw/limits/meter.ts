import { addTally, type Counter, latencyBucket, summarize, type Tally } from '../../src/core/metrics.js';
import type { Stage } from '../../src/core/stage.js';
import type { Metrics } from '../../src/link/api/limits.js';
import type { Ledger } from '../../src/stages/ledger.js';
import { isRefusal } from '../../src/stages/refusal.js';

export interface Meter {
  stage: Stage;
  count(route: string, key: Counter | number, amount: number): void;
  read(): Promise<Metrics>;
}

const SAVE_AFTER_MS = 1000;

/** Counts in memory and adds to the ledger once a second, as the browser stops a worker that idles. */
export function createMeter(ledger: Ledger, routes: string[]): Meter {
  const unsaved = new Map<string, Tally>();

  async function save(): Promise<[string, Tally][]> {
    let saved: [string, Tally][] = [];
    await ledger.update(
      'metrics',
      () => new Map<string, Tally>(),
      (totals) => {
        for (const [route, tally] of unsaved) totals.set(route, addTally(tally, totals.get(route) ?? {}));
        unsaved.clear();
        for (const route of totals.keys()) if (!routes.includes(route)) totals.delete(route);
        saved = [...totals];
        return 'shared';
      },
    );
    return saved;
  }

  const count: Meter['count'] = (route, key, amount) => {
    if (!unsaved.size) setTimeout(save, SAVE_AFTER_MS);
    const tally = unsaved.get(route) ?? {};
    tally[key] = (tally[key] ?? 0) + amount;
    unsaved.set(route, tally);
  };

  return {
    count,
    async stage({ route }, next) {
      const startedAt = performance.now();
      try {
        const response = await next();
        const cacheStatus = /holdfast; *(hit)?/.exec(response.headers.get('Cache-Status') ?? '');
        if (cacheStatus) count(route, cacheStatus[1] ? 'hits' : 'misses', 1);
        if (response.headers.has('Holdfast-Queued')) count(route, 'queued', 1);
        if (isRefusal(response)) count(route, 'refused', 1);
        else if (response.status >= 500) count(route, 'errors', 1);
        return response;
      } catch (error) {
        count(route, 'errors', 1);
        throw error;
      } finally {
        count(route, 'requests', 1);
        count(route, latencyBucket(performance.now() - startedAt), 1);
      }
    },
    async read() {
      const tallies = await save();
      return {
        ...summarize(tallies.reduce<Tally>((total, [, tally]) => addTally(total, tally), {})),
        routes: Object.fromEntries(tallies.map(([route, tally]) => [route, summarize(tally)])),
      };
    },
  };
}
