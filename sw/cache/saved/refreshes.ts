import { isOffline } from '../../../src/stages/surroundings.js';
import { dueInMs, type StoredSet } from './rules/set.js';
import { isSameSet, type Jobs } from './saving/jobs.js';
import type { SavedSets } from './storage/sets.js';

declare const self: {
  navigator: { connection?: { saveData?: boolean } };
  registration: {
    periodicSync?: {
      register(tag: string, options: { minInterval: number }): Promise<void>;
      unregister(tag: string): Promise<void>;
    };
  };
};

export const REFRESH_TAG = 'holdfast-saved';
/** While a refresh has to wait for the network or the person's consent, this is how often a page asks. */
const RECHECK_MS = 60_000;
/** A timer stands still while the device sleeps, so none is set for long. */
const MAX_TIMER_MS = 600_000;

/** Refreshes the sets that have `refreshMs`. The browser's Periodic Sync and the timers of open pages both lead here. */
export interface Refreshes {
  /** Tells the open pages, if any, when to call. */
  announce(leastMs?: number): Promise<void>;
  /** The same after a change of the sets, of which the browser is told too. */
  reschedule(): Promise<void>;
  refreshDue(saveData?: boolean): Promise<void>;
}

export function createRefreshes(sets: SavedSets, jobs: Jobs): Refreshes {
  const { bus, now, random } = sets.runtime;
  let isRefreshing = false;

  async function scheduled(): Promise<StoredSet[]> {
    return (await sets.owned()).filter(({ options }) => options.refreshMs !== undefined);
  }

  function shortestMs(all: StoredSet[]): number {
    return Math.min(...all.map(({ options }) => options.refreshMs ?? Infinity));
  }

  async function announce(leastMs = 0): Promise<void> {
    const all = await scheduled();
    if (!all.length || isRefreshing) return;
    const soonestMs = Math.min(MAX_TIMER_MS, ...all.map((set) => dueInMs(set, now())));
    // The jitter keeps devices that saved together from refreshing together.
    const inMs = Math.max(soonestMs, Math.min(leastMs, shortestMs(all))) * (1 + random() / 10);
    bus.emit('saved-due', { inMs });
  }

  async function refreshInTurn(): Promise<void> {
    for (const { id } of await scheduled()) {
      // It is looked up anew, as it may have been saved or unsaved during the refresh before it.
      const set = (await scheduled()).find((each) => each.id === id);
      if (!set || dueInMs(set, now()) || [...sets.openJobs.values()].some(({ job }) => isSameSet(job, set)))
        continue;
      const { name, owner, urls, options } = set;
      await (await jobs.start({ name, owner, urls, options }, { isRefresh: true })).ended;
    }
  }

  return {
    announce,
    async reschedule() {
      const all = await scheduled();
      const { periodicSync } = self.registration;
      // Browsers grant it only to an installed app, if at all.
      const asking = all.length
        ? periodicSync?.register(REFRESH_TAG, { minInterval: Math.ceil(shortestMs(all)) })
        : periodicSync?.unregister(REFRESH_TAG);
      await Promise.all([announce(), asking?.catch(() => {})]);
    },
    async refreshDue(saveData) {
      if (isRefreshing) return;
      if (!saveData && !self.navigator.connection?.saveData && !isOffline()) {
        isRefreshing = true;
        await refreshInTurn()
          .catch(sets.runtime.report)
          .finally(() => {
            isRefreshing = false;
          });
      }
      const isStillDue = (await scheduled()).some((set) => !dueInMs(set, now()));
      await announce(isStillDue ? RECHECK_MS : 0);
    },
  };
}
