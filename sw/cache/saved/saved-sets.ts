import { joined } from '../../../src/core/stage.js';
import type { Control } from '../../../src/link/protocol.js';
import type { Part } from '../../kernel/feature.js';
import type { CacheStore } from '../storage/store.js';
import { savedControl } from './control.js';
import { giveWay } from './give-way.js';
import { createRefreshes, REFRESH_TAG } from './refreshes.js';
import type { SavingContext } from './saving/fetching.js';
import { createJobs, signedOut } from './saving/jobs.js';
import { createSavedCopies } from './serving/saved-copies.js';
import { createStandBy } from './serving/stand-by.js';
import { SavedSets } from './storage/sets.js';

/** By then a page that has connected listens for events, and has had the network to itself for its first reads. */
const PAGE_SETTLES_MS = 1000;

/*
 * A set is a list of items, each of which names a stored copy that never changes. A save is a job: it stores new copies
 * beside the old ones, notes each step on disk so that it can go on after a stop, and in the end swaps the list in one
 * transaction. Until then the old set is whole, and afterwards the copies that no list names are deleted.
 */

/** Adds saved sets to the cache's part. */
export function withSavedSets(part: Part, cache: CacheStore): Part {
  const { runtime } = cache;
  const sets = new SavedSets(runtime);
  const jobs = createJobs(sets, cache, ({ name }) => {
    runtime.bus.emit('saved-change', { name });
    runtime.waitUntil(refreshes.reschedule());
  });
  const refreshes = createRefreshes(sets, jobs);
  const copies = createSavedCopies(sets, cache, jobs);
  const { standBy, pageForScript } = createStandBy(sets, copies);
  cache.saved = {
    ...copies,
    around: (read) => (context: SavingContext, next) => (context.saving ?? read)(context, next),
  };

  async function announceSoon(): Promise<void> {
    if (!(await sets.all()).some(({ options }) => options.refreshMs)) return;
    await new Promise((resolve) => setTimeout(resolve, PAGE_SETTLES_MS));
    await refreshes.announce();
  }

  return {
    ...part,
    standBy,
    stages(route) {
      const stages = part.stages?.(route);
      return { ...stages, read: joined(pageForScript, stages?.read) };
    },
    control(clientId) {
      const control = part.control?.(clientId) as Control;
      return { ...control, cache: { ...control.cache, ...savedControl(sets, jobs, refreshes, clientId) } };
    },
    prepare: () => Promise.all([part.prepare?.(), sets.load()]),
    start() {
      // A stop just after a page's timer has run out leaves that page with none.
      runtime.waitUntil(announceSoon().catch(() => {}));
      // Whoever needs the sets is told if they cannot be read.
      return jobs.resume().catch(() => {});
    },
    connect: () => announceSoon().catch(() => {}),
    sync: async (tag) => tag === REFRESH_TAG && refreshes.refreshDue(),
    giveUpSaved: (bytes) => giveWay(sets, jobs, bytes),
    async erase() {
      await jobs.stop(() => true, signedOut()).catch(() => {});
      await Promise.all([part.erase?.(), sets.disk.erase()]);
    },
  };
}
