import type { Trigger } from '../rules/turn.js';
import type { Write } from '../rules/write.js';
import type { OutboxState } from '../state.js';
import type { Attempt } from './attempt.js';
import { createLaneReader } from './lane-reader.js';
import { affectsOthers } from './outgoing.js';

/**
 * Sends a lane's writes one by one, oldest first, passing over those that have failed, are paused or are held. Gives
 * the write that it had to stop at, if any. The caller holds the lane's lock.
 *
 * A drain that waited for the database between two requests would spend a third of its time there. So while writes
 * are being delivered, the next ones are read ahead. One transaction then stores a delivery and marks the following
 * write, which is sent while that commits. Storing is never more than one write behind and stays in order, so a
 * crash at worst repeats the last two, in their order.
 */
export async function drainLane(
  state: OutboxState,
  attempt: Attempt,
  lane: string,
  trigger: Trigger,
  mustYield: () => boolean,
): Promise<Write | undefined> {
  const reader = createLaneReader(state, lane, trigger, mustYield);
  let saving: Promise<void> | undefined;

  for (let step = await reader.fromStore(); step; ) {
    if ('waitFor' in step) return step.waitFor;
    if ('send' in step) {
      const following = affectsOthers(step.send) ? undefined : reader.fromAhead();
      const { kept, saved } = await attempt({
        ...step.send,
        probe: trigger === 'flush',
        after: saving,
        following: () => (reader.isFresh() ? following?.write : undefined),
      });
      await saving;
      saving = saved;
      if (!kept && following && reader.isFresh()) {
        step = { send: following };
        continue;
      }
      await saving;
      if (kept?.state === 'pending') return kept;
    }
    step = await reader.fromStore();
  }
  return undefined;
}
