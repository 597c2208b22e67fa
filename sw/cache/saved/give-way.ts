import { HoldfastError } from '../../../src/core/errors.js';
import { bytesOfItems } from './rules/set.js';
import type { Jobs } from './saving/jobs.js';
import { putPiece } from './storage/pieces.js';
import { freeBytes } from './storage/room.js';
import type { SavedSets } from './storage/sets.js';

/** The most that `getRandomValues` fills at once. */
const RANDOM_BYTES = 65_536;

/** Chromium's estimate hides the real quota, so the room is tried out, with bytes that cannot be compressed. */
async function hasRoomFor({ disk }: SavedSets, size: number): Promise<boolean> {
  if (size <= 0) return true;
  if (size > (await freeBytes())) return false;
  const noise = new Uint8Array(size);
  for (let at = 0; at < size; at += RANDOM_BYTES)
    crypto.getRandomValues(noise.subarray(at, at + RANDOM_BYTES));
  // No set names this piece, so it is swept away with the set that goes next.
  const trying = disk.write((tx) => [putPiece(tx, { key: ['trial', 0], bytes: noise.buffer })]);
  return trying.then(
    () => true,
    () => false,
  );
}

/**
 * Frees some room for a write of `bytes` that nothing else has made room for: first the saves that are under way, and
 * then the set that was saved longest ago. Gives whether it has, in which case the write is worth another try.
 */
export async function giveWay(sets: SavedSets, jobs: Jobs, bytes: number): Promise<boolean> {
  const { bus } = sets.runtime;
  const all = await sets.all();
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
  const copies = new Map(all.flatMap(({ items }) => items).map((item) => [item.copy, item]));
  if (!oldest || !(await hasRoomFor(sets, bytes - bytesOfItems([...copies.values()])))) return false;

  await sets.change((current) => current.filter(({ id }) => id !== oldest.id));
  bus.emit('saved-lost', { name: oldest.name, reason: 'quota' });
  bus.emit('saved-change', { name: oldest.name });
  return true;
}
