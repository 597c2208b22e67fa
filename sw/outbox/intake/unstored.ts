import type { Context, Next } from '../../../src/core/stage.js';
import { temporaryIdsIn } from '../../../src/core/temporary-id.js';
import type { UnstoredReason } from '../../../src/link/api/outbox.js';
import { within } from '../../../src/link/deadline.js';
import { refusal } from '../../../src/stages/refusal.js';
import { rewrite } from '../../../src/stages/rewrite.js';
import type { Draft } from '../hooks.js';
import { namesTemporaryId } from '../records/real-request.js';
import { bytesAsText } from '../records/rules/real-ids.js';
import { replaces, targetOf } from '../rules/holds.js';
import { checked, type Write } from '../rules/write.js';
import type { Drains } from '../sending/drains.js';
import type { OutboxState } from '../state.js';
import type { Arrival } from './arrivals.js';

const RETRY_AFTER_MS = 30_000;
const READ_WAIT_MS = 5000;
/** Storage has just failed this write, and its page has waited for that already. */
const FAILING_READ_WAIT_MS = 100;

export type SendUnstored = (
  context: Context,
  next: Next,
  draft: Draft,
  reason: UnstoredReason,
  arrival: Arrival,
) => Promise<Response>;

/**
 * What cannot be stored is simply sent, and never gets a receipt. It is refused if it would be out of order, or if it
 * names a temporary id, which only a stored write can wait to have replaced.
 */
export function createSendUnstored(state: OutboxState, drains: Drains): SendUnstored {
  function refuse(
    { route }: Context,
    { method, url }: Write,
    reason: UnstoredReason,
    what: string,
  ): Response {
    state.bus.emit('write-refused', { method, url, reason });
    return refusal(reason, route, RETRY_AFTER_MS, what);
  }

  function isBehindOlder(write: Write, reason: UnstoredReason): Promise<boolean> {
    const isOlder = (other: Write): boolean =>
      checked(other).state !== 'failed' &&
      replaces(other) &&
      targetOf(other) === targetOf(write) &&
      other.createdAt <= write.createdAt;
    const reading = state.store.use((db) => db.getAllFromIndex('writes', 'lane', write.lane));
    const guess = (): boolean => drains.hasWaiting(write.lane);
    const waitMs = reason === 'storage' ? FAILING_READ_WAIT_MS : READ_WAIT_MS;
    return within(
      waitMs,
      reading.then((writes) => writes.some(isOlder), guess),
      guess,
    );
  }

  async function send(context: Context, next: Next, write: Write, reason: UnstoredReason): Promise<Response> {
    const request = rewrite(context.request, { headers: write.headers, mode: write.init.mode });
    try {
      return await state.sendOnce(context, () => next({ request }));
    } catch (error) {
      if (!(error instanceof TypeError)) throw error;
      return refuse(context, write, reason, 'could neither send nor store this write');
    }
  }

  return async (context, next, { write, body }, reason, arrival) => {
    context.trace('outbox', `not stored: ${reason}`);
    // The stage for records comes later. It puts in a real id that is known, and fails the write otherwise.
    const isResolvedLater = state.records && namesTemporaryId(context);
    if (!isResolvedLater && temporaryIdsIn(`${write.url} ${bytesAsText(body)}`).length) {
      arrival.leave(false);
      return refuse(context, write, reason, 'can neither store this write nor send it with a temporary id');
    }
    if (!replaces(write)) return send(context, next, write, reason);

    const wasBehind = await isBehindOlder(write, reason);
    arrival.leave(false);
    const outOfOrder = (): Response =>
      refuse(context, write, reason, 'can neither store this write nor send it in its order');
    if (arrival.overtaken) return outOfOrder();
    return new Promise((resolve, reject) => {
      drains.oneByOne(write, async (blocked) => {
        const isBehind = (await blocked) || (wasBehind && (await isBehindOlder(write, reason)));
        if (isBehind) {
          resolve(outOfOrder());
          return true;
        }
        state.unstored.add(targetOf(write));
        await send(context, next, write, reason).then(resolve, reject);
        state.unstored.delete(targetOf(write));
        return false;
      });
    });
  };
}
