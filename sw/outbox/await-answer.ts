import type { Context, Next } from '../../src/core/stage.js';
import { after } from '../../src/link/deadline.js';
import type { Admitted } from './admit.js';
import type { Claim } from './claim.js';
import type { Desk } from './desk.js';
import type { Drains } from './drains.js';
import { isPausedOnCookies, resume } from './owners.js';

/** Has a newly stored write sent in its turn. Gives the server's answer, or `undefined` once a receipt is due. */
export async function awaitAnswer(
  desk: Desk,
  drains: Drains,
  claim: Admitted & Claim,
  { waitUntil }: Context,
  next: Next,
  waitMs: number,
): Promise<Response | undefined> {
  const { write, turn } = claim;
  const { seq, lane } = write;
  // A worker cannot see a login that only sets a cookie. Trying the paused write again is the one way to find out.
  const mayBeSignedIn = turn === 'held' && isPausedOnCookies(desk, write);
  if (turn === 'held' && !mayBeSignedIn) return undefined;

  async function sendInTurn(): Promise<void> {
    if (turn === 'now') return drains.sendFirst(claim);
    if (mayBeSignedIn) await resume(desk, undefined, 'cookies');
    return drains.drain(lane, 'signal');
  }

  let cancel: (() => void) | undefined;
  const response = await new Promise<Response | undefined>((resolve) => {
    function answer(given?: Promise<Response>): void {
      if (!given) desk.waiters.delete(seq);
      resolve(given);
    }
    desk.waiters.set(seq, { lane, next, answer });
    cancel = after(waitMs, answer);
    waitUntil(sendInTurn());
  });
  cancel?.();
  desk.waiters.delete(seq);
  return response;
}
