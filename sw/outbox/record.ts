import { createAnswerCap } from './answers.js';
import { affectsOthers, type Claim } from './claim.js';
import type { Desk } from './desk.js';
import { toAnswer } from './messages.js';
import type { Session } from './rules/hooks.js';
import { fail } from './rules/verdict.js';
import { type Answer, ownedBy, type Write } from './rules/write.js';
import { unawaited } from './session.js';

/** Stores what came of an attempt. */
export interface Recorder {
  /** The waiting page gets the server's answer, whatever it is, and that ends the matter. */
  handedOver(claim: Claim, response: Response): Promise<void>;
  delivered(claim: Claim, answer: Answer | undefined): Promise<void>;
  /** The write stays, as `kept`. */
  kept(claim: Claim, kept: Write, answer?: Answer): Promise<void>;
}

/** Sent afterwards, these would undo the newer write. They stay in sight, and go only if someone asks. */
async function supersede(session: Session, { overtakes = [] }: Claim): Promise<void> {
  for (const older of await Promise.all(overtakes.map((seq) => session.writes.get(seq))))
    if (older && older.state !== 'failed') await session.storeFailed(fail(older, 'superseded'));
}

export function createRecorder(desk: Desk): Recorder {
  const { store, now } = desk;
  const capAnswers = createAnswerCap();

  function remove(
    { write, following }: Claim,
    session: Session,
    full: boolean,
    answer?: Answer,
  ): Promise<void> {
    const next = !full && following?.();
    if (next) unawaited(session.writes.put(next));
    return desk.finish(session, write, answer);
  }

  async function keep(session: Session, write: Write, kept: Write, answer?: Answer): Promise<void> {
    // It may have been discarded meanwhile, or found its owner.
    const stored = await session.writes.get(write.seq);
    if (!stored) return;
    const { id, user } = stored;
    if (kept.state === 'failed') {
      if (answer) unawaited(session.results.put({ id, user, answer }));
      return session.storeFailed(ownedBy(kept, user));
    }
    unawaited(session.writes.put(ownedBy(kept, user)));
    if (kept.state === 'paused') session.announce('write-paused', kept);
    else if (kept.reason !== write.reason || kept.waits !== write.waits)
      session.announce('write-waiting', kept);
  }

  return {
    async handedOver(claim, response) {
      const answer = claim.write.creates && response.ok ? await toAnswer(response.clone()) : undefined;
      await claim.after;
      async function record(session: Session, full: boolean): Promise<void> {
        if (claim.overtakes?.length && response.status < 400) await supersede(session, claim);
        await remove(claim, session, full, answer);
      }
      await store.change(record, { routine: !affectsOthers(claim) });
    },
    async delivered(claim, answer) {
      const { write } = claim;
      const { id, user } = write;
      await claim.after;
      const signedIn = user === (await desk.user());
      async function record(session: Session, full: boolean): Promise<void> {
        if (signedIn && !full) {
          await capAnswers(session, id, answer);
          unawaited(session.results.put({ id, user, at: now(), answer }));
        }
        if (claim.overtakes?.length) await supersede(session, claim);
        session.announce('write-delivered', { ...write, status: answer?.status, reason: undefined });
        await remove(claim, session, full, answer);
      }
      const routine = !affectsOthers(claim);
      await store.change(record, { bytes: answer?.body?.byteLength, routine, expendable: routine });
    },
    async kept({ write, after }, kept, answer) {
      await after;
      await store.change((session, full) => keep(session, write, kept, full ? undefined : answer), {
        bytes: answer?.body?.byteLength,
        routine: !write.creates,
      });
    },
  };
}
