import { after, untilAborted, within } from '../../../src/link/deadline.js';
import { isRefusal } from '../../../src/stages/refusal.js';
import { forAdapter, toRequest } from '../messages.js';
import { conventionsOf } from '../rules/csrf-tokens.js';
import { type AttemptOutcome, endAttempt, fail, goesToPage, type Reply } from '../rules/verdict.js';
import { type Answer, describe, isNavigation, type Write } from '../rules/write.js';
import type { OutboxState } from '../state.js';
import { ADOPTED } from '../storage/adopt.js';
import { unawaited } from '../storage/transaction.js';
import { createTokens, type Tokens } from './csrf.js';
import { judgeAnswer } from './judge-answer.js';
import type { Outgoing } from './outgoing.js';
import type { Reachability } from './reachability.js';
import { createRecorder } from './record.js';
import { remainderOf } from './remainder.js';

/** An upload is given time for this many bytes a millisecond: 80 kbit/s. */
export const SLOWEST_RATE = 10;
const REMOVAL_WAIT_MS = 2000;

export interface Ending {
  /** The write as it now is; undefined if it is done with. */
  kept?: Write;
  /** Settles once that is stored. */
  saved: Promise<void>;
}

/** Sends a write once, and stores what came of it. */
export type Attempt = (outgoing: Outgoing) => Promise<Ending>;

/** The steps of an attempt that an upload shares, though it takes many requests. */
export interface AttemptSteps {
  renewTokens: Tokens['renew'];
  prepare(outgoing: Outgoing, request: Request, signal: AbortSignal): Promise<Request>;
  /** Gives an answer to the waiting page, or else judges it. `signIns` is the state's as the request left. */
  settle(
    outgoing: Outgoing,
    response: Response | Reply,
    signal: AbortSignal,
    signIns: number,
  ): Promise<Ending>;
  end(outgoing: Outgoing, kept: Write, answer?: Answer): Ending;
  endWith(outgoing: Outgoing, outcome: AttemptOutcome, answer?: Answer): Ending;
  endInError(outgoing: Outgoing, error: unknown, wasInReach: boolean): Promise<Ending>;
}

export type UploadAttempt = (outgoing: Outgoing, signal: AbortSignal, steps: AttemptSteps) => Promise<Ending>;

/** Whether the server turned the write away for its credentials or its CSRF token. */
function blamesSession(outgoing: Outgoing, { status, verdict }: Reply): boolean {
  if (verdict) return verdict === 'signed-out';
  return status === 401 || ([403, 422].includes(status) && conventionsOf(forAdapter(outgoing)).length > 0);
}

export function createAttempt(
  state: OutboxState,
  reachability: Reachability,
  attemptUpload?: UploadAttempt,
): Attempt {
  const { waitingPages, flights, now, random, report } = state;
  const record = createRecorder(state);
  const tokens = createTokens(state);
  const steps: AttemptSteps = { renewTokens: tokens.renew, prepare, settle, end, endWith, endInError };

  async function prepare(
    { write, route }: Outgoing,
    request: Request,
    signal: AbortSignal,
  ): Promise<Request> {
    if (!route.options.prepare) return request;
    const preparing = (async () => route.options.prepare?.(request, describe(write)))();
    const prepared = await untilAborted(signal, preparing).catch((error) => {
      throw signal.aborted ? new Error(`outbox.prepare did not return in time for ${write.url}.`) : error;
    });
    return new Request(prepared as Request, { signal });
  }

  /** Gives a reply in place of a response if the write was not sent after all. */
  async function send(outgoing: Outgoing, signal: AbortSignal): Promise<Response | Reply> {
    const { write, probe } = outgoing;
    const waitingPage = waitingPages.get(write.seq);
    if (waitingPage)
      return untilAborted(signal, waitingPage.next({ request: toRequest(outgoing, false, signal) }));

    const renewed = await untilAborted(signal, tokens.renew(outgoing, signal));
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
    const toSend = (await state.records?.replaying(draft ?? outgoing)) ?? draft ?? outgoing;
    const request = await prepare(outgoing, toRequest(toSend, true, signal), signal);
    // Nothing says who made an adopted write, so a token that it came with is never taken for the user's earlier one.
    const madeAt = write.tags?.includes(ADOPTED) ? undefined : write.createdAt;
    const replay = (sent: Request): Promise<Response> =>
      state.send(sent, { user: write.user, replay: true, madeAt, probe });
    return untilAborted(signal, state.conflicts?.replay(outgoing, request, replay) ?? replay(request));
  }

  async function explain(error: unknown, write: Write): Promise<AttemptOutcome> {
    if ((error as { code?: unknown } | undefined)?.code === 'user-changed') return 'refused';
    if (error instanceof TypeError || error instanceof DOMException) {
      return (await reachability.answersOthers(write)) ? 'network' : 'offline';
    }
    // Anything else was thrown by the app's own hook or stage, and would be thrown again.
    report(error);
    return 'network';
  }

  function end(outgoing: Outgoing, kept: Write | undefined, answer?: Answer): Ending {
    if (kept) tokens.forget();
    return { kept, saved: kept ? record.kept(outgoing, kept, answer) : record.delivered(outgoing, answer) };
  }

  function endWith(outgoing: Outgoing, outcome: AttemptOutcome, answer?: Answer): Ending {
    return end(outgoing, endAttempt(outgoing.write, outcome, outgoing.route.options, now(), random), answer);
  }

  /** Without asking first, an error just before the server's return could not be told from one that it caused. */
  async function isFormInReach({ write }: Outgoing): Promise<boolean> {
    const isReplayedForm = isNavigation(write) && !waitingPages.has(write.seq);
    return isReplayedForm && write.reason !== 'refused' && reachability.answersNow(write);
  }

  async function endInError(outgoing: Outgoing, error: unknown, wasInReach: boolean): Promise<Ending> {
    const { write } = outgoing;
    waitingPages.get(write.seq)?.answer();
    const outcome = await explain(error, write);
    // A redirect to another origin looks just like this, and then each attempt has been applied.
    const mayBeApplied =
      isNavigation(write) &&
      error instanceof TypeError &&
      outcome === 'network' &&
      (wasInReach || write.reason === 'network');
    return mayBeApplied ? end(outgoing, fail(write, 'unconfirmed')) : endWith(outgoing, outcome);
  }

  async function attempt(outgoing: Outgoing, signal: AbortSignal): Promise<Ending> {
    if (outgoing.write.upload && attemptUpload) return attemptUpload(outgoing, signal, steps);
    const { signIns } = state;
    const wasInReach = await isFormInReach(outgoing);
    const response = await send(outgoing, signal).catch((error: unknown) => ({ error }));
    if ('error' in response) return endInError(outgoing, response.error, wasInReach);
    return settle(outgoing, response, signal, signIns);
  }

  async function settle(
    outgoing: Outgoing,
    response: Response | Reply,
    signal: AbortSignal,
    signIns: number,
  ): Promise<Ending> {
    const { write } = outgoing;
    const waitingPage = waitingPages.get(write.seq);
    if (waitingPage && response instanceof Response && goesToPage(write, response.status)) {
      const saved = record.handedOver(outgoing, response);
      // Were it still stored once the page has its answer, a stop would have it sent again.
      waitingPage.answer(within(REMOVAL_WAIT_MS, saved.catch(report), () => {}).then(() => response));
      return { saved };
    }
    waitingPage?.answer();
    if (isRefusal(response)) return endWith(outgoing, 'refused');
    const { reply, answer } =
      response instanceof Response
        ? await judgeAnswer(state, outgoing, response, signal)
        : { reply: response, answer: undefined };
    // Credentials that have been replaced since must not pause or fail the write: the sign-in is over.
    const isOutdated = signIns !== state.signIns && blamesSession(outgoing, reply);
    const rest =
      answer && reply.verdict !== 'applied' && remainderOf(state, outgoing, response as Response, answer);
    return endWith(rest || outgoing, isOutdated ? 'refused' : reply, answer);
  }

  async function attemptInTurn(outgoing: Outgoing, flight: AbortController): Promise<Ending> {
    const { write, route } = outgoing;
    if (outgoing.blocked && (await outgoing.blocked)) {
      waitingPages.get(write.seq)?.answer();
      return end(outgoing, { ...write, state: 'pending', attempts: write.attempts - 1 });
    }
    const cancel = after(route.options.timeoutMs + write.bytes / SLOWEST_RATE, () => flight.abort());
    const ending = await attempt(outgoing, flight.signal);
    return { ...ending, saved: ending.saved.finally(cancel) };
  }

  return async (outgoing) => {
    const flight = new AbortController();
    flights.set(outgoing.write.seq, flight);
    const { kept, saved } = await attemptInTurn(outgoing, flight);
    const landed = saved.finally(() => flights.delete(outgoing.write.seq));
    unawaited(landed);
    return { kept, saved: landed };
  };
}
