import { type Entry, isEntry } from '../../src/core/cache/entry.js';
import { variantKey } from '../../src/core/cache/key.js';
import { inTime } from './disk.js';
import type { Keeper } from './keeper.js';

export interface Found {
  /** The newest copy that the request selects. */
  entry?: Entry;
  /** Without one: the other variants, newest first. */
  variants: Entry[];
}

async function select(variants: Entry[], prefix: string, headers: Headers): Promise<Entry | undefined> {
  for (const entry of variants.sort((a, b) => b.receivedAt - a.receivedAt)) {
    if (entry.key === (await variantKey(prefix, entry.vary, headers))) return entry;
  }
  return undefined;
}

async function readDisk(keeper: Keeper, prefix: string): Promise<Entry[]> {
  try {
    const records = await inTime(keeper.disk.read(prefix));
    if (records.every(isEntry)) return records;
    keeper.fault('corrupt');
  } catch (error) {
    keeper.fault('unavailable', error);
    // Chromium keeps large values in files of their own, and says so when one is lost.
    if (!/^NotReadable/.test(`${error}`)) return [];
  }
  keeper.ban(({ key }) => key.startsWith(prefix), 'fault');
  return [];
}

/** Looks in memory and then on disk. It never waits for the policy, and never rejects. */
export async function lookUp(keeper: Keeper, prefix: string, headers: Headers): Promise<Found> {
  const { memory, arriving, bans } = keeper;
  const held = memory.get(prefix);
  const entry = await select([...held, ...arriving.get(prefix)], prefix, headers);
  if (entry) {
    // A response is made from a Blob without copying its bytes.
    if (held.includes(entry) && !(entry.body instanceof Blob)) entry.body = new Blob([entry.body]);
    return { entry, variants: [] };
  }

  const stored = await readDisk(keeper, prefix);
  // IndexedDB answers in order: whatever has changed since the read began is still waiting here.
  const variants = [...arriving.get(prefix)];
  for (const record of stored) {
    const outdated =
      variants.some(({ key }) => key === record.key) || [...bans.keys()].some((ban) => ban(record));
    if (outdated) continue;
    variants.push(record);
    memory.add(record);
  }
  return { entry: await select(variants, prefix, headers), variants };
}
