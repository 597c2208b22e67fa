import { isTemporaryId } from '../../../src/core/temporary-id.js';
import type { OutboxTransaction } from '../hooks.js';
import { toAnswer } from '../messages.js';
import { fail } from '../rules/verdict.js';
import { type Answer, ownedBy, type Write } from '../rules/write.js';
import type { OutboxState } from '../state.js';
import { createAnswerCap } from '../storage/answers.js';
import { partsOf } from '../storage/schema.js';
import { unawaited } from '../storage/transaction.js';
import { affectsOthers, type Outgoing } from './outgoing.js';

/** Stores what came of an attempt. */
export interface Recorder {
  /** The waiting page gets the server's answer, whatever it is, and that ends the matter. */
  handedOver(outgoing: Outgoing, response: Response): Promise<void>;
  delivered(outgoing: Outgoing, answer: Answer | undefined): Promise<void>;
  /** The write stays, as `kept`. */
  kept(outgoing: Outgoing, kept: Write, answer?: Answer): Promise<void>;
}

/** Sent afterwards, these would undo the newer write. They stay in sight, and go only if someone asks. */
async function supersede(tx: OutboxTransaction, { overtakes = [] }: Outgoing): Promise<void> {
  for (const older of await Promise.all(overtakes.map((seq) => tx.writes.get(seq))))
    if (older && older.state !== 'failed') await tx.storeFailed(fail(older, 'superseded'));
}

export function createRecorder(state: OutboxState): Recorder {
  const { store, now } = state;
  const capAnswers = createAnswerCap();

  function remove(
    { write, following }: Outgoing,
    tx: OutboxTransaction,
    full: boolean,
    answer?: Answer,
  ): Promise<void> {
    const next = !full && following?.();
    if (next) unawaited(tx.writes.put(next));
    return state.finish(tx, write, answer);
  }

  async function keep(
    tx: OutboxTransaction,
    outgoing: Outgoing,
    kept: Write,
    answer?: Answer,
  ): Promise<void> {
    const { write, body, shortened } = outgoing;
    // It may have been discarded meanwhile, or found its owner.
    const stored = await tx.writes.get(write.seq);
    if (!stored) return;
    const { id, user } = stored;
    if (shortened && body) unawaited(tx.bodies.put(body, write.seq));
    if (kept.state === 'failed') {
      if (answer) unawaited(tx.results.put({ id, user, answer }));
      return tx.storeFailed(ownedBy(kept, user));
    }
    unawaited(tx.writes.put(ownedBy(kept, user)));
    if (kept.state === 'paused') tx.announce('write-paused', kept);
    else if (kept.reason !== write.reason || kept.waits !== write.waits) tx.announce('write-waiting', kept);
  }

  return {
    async handedOver(outgoing, response) {
      const { creates, user } = outgoing.write;
      // An id that Holdfast made up is only known to a page that has had a receipt.
      const answer =
        creates && !isTemporaryId(creates) && response.ok ? await toAnswer(response.clone()) : undefined;
      const note = await state.records?.handedOver(outgoing, response).catch(state.report);
      const signedIn = !!(note || outgoing.write.versions) && (await state.owners()).includes(user);
      await outgoing.after;
      async function record(tx: OutboxTransaction, full: boolean): Promise<void> {
        if (outgoing.overtakes?.length && response.status < 400) await supersede(tx, outgoing);
        await note?.(tx, signedIn && !full);
        if (signedIn && !full && response.ok)
          state.conflicts?.noteEdit(tx, outgoing, response.headers, now());
        await remove(outgoing, tx, full, answer);
      }
      await store.change(record, { routine: !affectsOthers(outgoing) });
    },
    async delivered(outgoing, answer) {
      const { write } = outgoing;
      const { id, user } = write;
      await outgoing.after;
      // The next write leaves in this task. Making the transaction's requests first would delay it by a tenth.
      if (outgoing.following?.()) await new Promise((resolve) => setTimeout(resolve));
      const signedIn = (await state.owners()).includes(user);
      const note = await state.records?.delivered(outgoing, answer).catch(state.report);
      async function record(tx: OutboxTransaction, full: boolean): Promise<void> {
        if (signedIn && !full) {
          await capAnswers(tx, id, answer);
          unawaited(tx.results.put({ id, user, at: now(), answer }));
          state.conflicts?.noteEdit(tx, outgoing, answer?.headers ?? [], now());
        }
        if (outgoing.overtakes?.length) await supersede(tx, outgoing);
        await note?.(tx, signedIn && !full);
        if (write.upload && answer) await state.uploads?.delivered(tx, write, answer, full);
        tx.announce('write-delivered', { ...write, status: answer?.status, reason: undefined });
        await remove(outgoing, tx, full, answer);
      }
      const routine = !affectsOthers(outgoing);
      const freeFirst = write.upload && ((tx: OutboxTransaction) => tx.bodies.delete(partsOf(id)));
      await store.change(record, {
        bytes: answer?.body?.byteLength,
        routine,
        expendable: routine,
        freeFirst,
      });
    },
    async kept(outgoing, kept, answer) {
      await outgoing.after;
      await store.change((tx, full) => keep(tx, outgoing, kept, full ? undefined : answer), {
        bytes: answer?.body?.byteLength,
        routine: !outgoing.write.creates && !outgoing.shortened,
      });
    },
  };
}
