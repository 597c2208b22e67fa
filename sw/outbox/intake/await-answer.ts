import type { Context, Next } from '../../../src/core/stage.js';
import { after } from '../../../src/link/deadline.js';
import { isPausedOnCookies, resume } from '../owners.js';
import { replaces, targetOf } from '../rules/holds.js';
import type { Drains } from '../sending/drains.js';
import type { Outgoing } from '../sending/outgoing.js';
import type { OutboxState } from '../state.js';
import type { AddedWrite } from './add-write.js';

/** Has a newly stored write sent in its turn. Gives the server's answer, or `undefined` once a receipt is due. */
export async function awaitAnswer(
  state: OutboxState,
  drains: Drains,
  outgoing: AddedWrite & Outgoing,
  { waitUntil }: Context,
  next: Next,
  waitMs: number,
): Promise<Response | undefined> {
  const { write, turn } = outgoing;
  const { seq, lane } = write;
  // A worker cannot see a login that only sets a cookie. Trying the paused write again is the one way to find out.
  const mayBeSignedIn = turn === 'held' && (await isPausedOnCookies(state, write));
  if (turn === 'held' && !mayBeSignedIn) return undefined;

  async function sendInTurn(): Promise<void> {
    if (turn === 'now') return drains.sendFirst(outgoing);
    if (mayBeSignedIn) await resume(state, write.user, 'cookies');
    return drains.drainUpTo(write);
  }

  // It was made on top of a queued edit. Sent as the page's own, it would overwrite what that one is merged with.
  if (turn !== 'now' && write.versions?.follows) return void waitUntil(sendInTurn());

  let cancel: (() => void) | undefined;
  const response = await new Promise<Response | undefined>((resolve) => {
    function answer(given?: Promise<Response>): void {
      if (!given) state.waitingPages.delete(seq);
      resolve(given);
    }
    // First attempts to one URL already go in turn, through `oneByOne`.
    const target = turn !== 'now' && replaces(write) ? targetOf(write) : undefined;
    state.waitingPages.set(seq, { lane, target, next, answer });
    cancel = after(waitMs, answer);
    waitUntil(sendInTurn());
  });
  cancel?.();
  state.waitingPages.delete(seq);
  return response;
}
