import { after, untilAborted, within } from '../../src/link/deadline.js';
import { isRefusal } from '../../src/stages/refusal.js';
import type { Claim } from './claim.js';
import { createTokens } from './csrf.js';
import type { Desk } from './desk.js';
import { judgeAnswer } from './judge-answer.js';
import { forAdapter, toRequest } from './messages.js';
import type { Reach } from './reach.js';
import { createRecorder } from './record.js';
import { conventionsOf } from './rules/csrf-tokens.js';
import { endAttempt, fail, goesToPage, type Outcome, type Reply } from './rules/verdict.js';
import { type Answer, describe, isNavigation, type Write } from './rules/write.js';
import { unawaited } from './session.js';

/** An upload is given time for this many bytes a millisecond: 80 kbit/s. */
const SLOWEST_RATE = 10;
const REMOVAL_WAIT_MS = 2000;

export interface Ending {
  /** The write as it now is; undefined if it is done with. */
  kept?: Write;
  /** Settles once that is stored. */
  saved: Promise<void>;
}

/** Sends a write once, and stores what came of it. */
export type Attempt = (claim: Claim) => Promise<Ending>;

/** Whether the server turned the write away for its credentials or its CSRF token. */
function blamesSession(claim: Claim, { status, verdict }: Reply): boolean {
  if (verdict) return verdict === 'signed-out';
  return status === 401 || ([403, 422].includes(status) && conventionsOf(forAdapter(claim)).length > 0);
}

export function createAttempt(desk: Desk, reach: Reach): Attempt {
  const { waiters, flights, now, random, report } = desk;
  const record = createRecorder(desk);
  const tokens = createTokens(desk);

  async function prepare({ write, route }: Claim, request: Request, signal: AbortSignal): Promise<Request> {
    if (!route.options.prepare) return request;
    const preparing = (async () => route.options.prepare?.(request, describe(write)))();
    const prepared = await untilAborted(signal, preparing).catch((error) => {
      throw signal.aborted ? new Error(`outbox.prepare did not return in time for ${write.url}.`) : error;
    });
    return new Request(prepared as Request, { signal });
  }

  /** Gives a reply in place of a response if the write was not sent after all. */
  async function send(claim: Claim, signal: AbortSignal): Promise<Response | Reply> {
    const { write, probe } = claim;
    const waiter = waiters.get(write.seq);
    if (waiter) return untilAborted(signal, waiter.next({ request: toRequest(claim, false, signal) }));

    const renewed = await untilAborted(signal, tokens.renew(claim, signal));
    if (renewed && 'status' in renewed) return renewed;
    // With this mode, not even a redirect takes a token to another origin.
    const draft = renewed && {
      write: {
        ...write,
        headers: [...renewed.headers],
        init: { ...write.init, mode: 'same-origin' as const },
      },
      body: renewed.body,
    };
    const request = await prepare(claim, toRequest(draft ?? claim, true, signal), signal);
    return untilAborted(signal, desk.send(request, { user: write.user, replay: true, probe }));
  }

  async function explain(error: unknown, write: Write): Promise<Outcome> {
    if ((error as { code?: unknown } | undefined)?.code === 'user-changed') return 'refused';
    if (error instanceof TypeError || error instanceof DOMException) {
      return (await reach.answersOthers(write)) ? 'network' : 'offline';
    }
    // Anything else was thrown by the app's own hook or stage, and would be thrown again.
    report(error);
    return 'network';
  }

  function end(claim: Claim, kept: Write | undefined, answer?: Answer): Ending {
    if (kept) tokens.forget();
    return { kept, saved: kept ? record.kept(claim, kept, answer) : record.delivered(claim, answer) };
  }

  function endWith(claim: Claim, outcome: Outcome, answer?: Answer): Ending {
    return end(claim, endAttempt(claim.write, outcome, claim.route.options, now(), random), answer);
  }

  /** Without asking first, an error just before the server's return could not be told from one that it caused. */
  async function isFormInReach({ write }: Claim): Promise<boolean> {
    const isReplayedForm = isNavigation(write) && !waiters.has(write.seq);
    return isReplayedForm && write.reason !== 'refused' && reach.answersNow(write);
  }

  async function endInError(claim: Claim, error: unknown, wasInReach: boolean): Promise<Ending> {
    const { write } = claim;
    waiters.get(write.seq)?.answer();
    const outcome = await explain(error, write);
    // A redirect to another origin looks just like this, and then each attempt has been applied.
    const mayBeApplied =
      isNavigation(write) &&
      error instanceof TypeError &&
      outcome === 'network' &&
      (wasInReach || write.reason === 'network');
    return mayBeApplied ? end(claim, fail(write, 'unconfirmed')) : endWith(claim, outcome);
  }

  async function attempt(claim: Claim, signal: AbortSignal): Promise<Ending> {
    const { write } = claim;
    const { signIns } = desk;
    const wasInReach = await isFormInReach(claim);
    const response = await send(claim, signal).catch((error: unknown) => ({ error }));
    if ('error' in response) return endInError(claim, response.error, wasInReach);

    const waiter = waiters.get(write.seq);
    if (waiter && response instanceof Response && goesToPage(write, response.status)) {
      const saved = record.handedOver(claim, response);
      // Were it still stored once the page has its answer, a stop would have it sent again.
      waiter.answer(within(REMOVAL_WAIT_MS, saved.catch(report), () => {}).then(() => response));
      return { saved };
    }
    waiter?.answer();
    if (isRefusal(response)) return endWith(claim, 'refused');
    const { reply, answer } =
      response instanceof Response
        ? await judgeAnswer(desk, claim, response, signal)
        : { reply: response, answer: undefined };
    // Credentials that have been replaced since must not pause or fail the write: the sign-in is over.
    const isOutdated = signIns !== desk.signIns && blamesSession(claim, reply);
    return endWith(claim, isOutdated ? 'refused' : reply, answer);
  }

  async function attemptInTurn(claim: Claim, flight: AbortController): Promise<Ending> {
    const { write, route } = claim;
    if (claim.blocked && (await claim.blocked)) {
      waiters.get(write.seq)?.answer();
      return end(claim, { ...write, state: 'pending', attempts: write.attempts - 1 });
    }
    const cancel = after(route.options.timeoutMs + write.bytes / SLOWEST_RATE, () => flight.abort());
    const ending = await attempt(claim, flight.signal);
    return { ...ending, saved: ending.saved.finally(cancel) };
  }

  return async (claim) => {
    const flight = new AbortController();
    flights.set(claim.write.seq, flight);
    const { kept, saved } = await attemptInTurn(claim, flight);
    const landed = saved.finally(() => flights.delete(claim.write.seq));
    unawaited(landed);
    return { kept, saved: landed };
  };
}
