import type { OutboxStore } from '../storage/store.js';

/**
 * The origin's quota and usage, each less the writes that wait, which never give way. Both are Infinity where the
 * browser does not say. Chromium's `quota` is a round figure that may be far above the real one; its `usage` is true.
 */
export async function roomBesideWrites(store: OutboxStore): Promise<{ quota: number; usage: number }> {
  const [{ quota = Infinity, usage = Infinity } = {}, writes] = await Promise.all([
    navigator.storage?.estimate?.().catch(() => undefined),
    store.use((db) => db.getAll('writes')),
  ]);
  const waiting = writes.reduce((sum, { bytes }) => sum + (bytes || 0), 0);
  return { quota: quota - waiting, usage: usage - waiting };
}
