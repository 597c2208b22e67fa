import type { Runtime } from '../../../kernel/runtime.js';
import { isFull } from '../../storage/disk.js';

const SPARE_BYTES = 1e6;

/** How much more the origin may store. It is Infinity where the browser does not say. */
export async function freeBytes(): Promise<number> {
  const { quota = Infinity, usage = 0 } =
    (await navigator.storage?.estimate?.().catch(() => undefined)) ?? {};
  return quota - usage;
}

/** Runs a write of about `bytes`. If the disk is full, the ordinary cache gives way to it: first some of it, then all. */
export async function withRoom(
  { makeRoom }: Pick<Runtime, 'makeRoom'>,
  bytes: number,
  write: () => Promise<void>,
): Promise<void> {
  for (const toFree of [2 * bytes + SPARE_BYTES, Infinity]) {
    try {
      return await write();
    } catch (error) {
      if (!isFull(error)) throw error;
      await makeRoom(toFree);
    }
  }
  return write();
}
