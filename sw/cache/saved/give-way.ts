import { HoldfastError } from '../../../src/core/errors.js';
import { bytesOfItems } from './rules/set.js';
import type { Jobs } from './saving/jobs.js';
import { freeBytes } from './storage/room.js';
import type { SavedSets } from './storage/sets.js';

/**
 * Frees some room for a write of `bytes` that nothing else has made room for: first the saves that are under way, and
 * then the set that was saved longest ago. Gives whether it has, in which case the write is worth another try.
 */
export async function giveWay(sets: SavedSets, jobs: Jobs, bytes: number): Promise<boolean> {
  const { bus } = sets.runtime;
  const all = await sets.all();
  const savedBytes = bytesOfItems(all.flatMap(({ items }) => items));
  if (sets.openJobs.size) {
    const why = new HoldfastError(
      'storage',
      'The save has given way to a write, as the disk is full.',
      'Free some space, and save again.',
    );
    if ((await jobs.stop(() => true, why)).length) return true;
  }
  // A write that cannot fit anyway must not cost the person their sets.
  const [oldest] = [...all].sort((one, other) => one.savedAt - other.savedAt);
  if (!oldest || bytes > (await freeBytes()) + savedBytes) return false;

  await sets.change((current) => current.filter(({ id }) => id !== oldest.id));
  bus.emit('saved-lost', { name: oldest.name, reason: 'quota' });
  bus.emit('saved-change', { name: oldest.name });
  return true;
}
