import type { RouteOutbox } from '../../src/core/config/outbox-options.js';
import type { Draft, Session } from '../../src/core/outbox/hooks.js';
import { endAttempt, goesToPage, type Outcome } from '../../src/core/outbox/verdict.js';
import { type Answer, describe, ownedBy, type Write } from '../../src/core/outbox/write.js';
import { compilePatterns } from '../../src/core/pattern.js';
import { after, within } from '../../src/link/deadline.js';
import { isRefusal } from '../../src/stages/refusal.js';
import type { Desk } from './desk.js';
import { toAnswer, toRequest } from './messages.js';
import type { Reach } from './reach.js';
import { unawaited } from './store.js';

/** An upload is given time for this many bytes a millisecond: 80 kbit/s. */
const SLOWEST_RATE = 10;
const REMOVAL_WAIT_MS = 2000;

/** A write that is marked as `sending`, and how to send it. */
export interface Claim extends Draft {
  options: RouteOutbox;
  probe?: boolean;
  /** What the drain is still storing. If that fails, this attempt is not stored either, and is repeated in order. */
  after?: Promise<unknown>;
  /** Gives the write that the drain will send next, to be stored in the transaction that removes this one. */
  following?(): Write | undefined;
}

export interface Ending {
  /** The write as it now is; undefined if it is done with. */
  kept?: Write;
  /** Settles once that is stored. */
  saved: Promise<void>;
}

/** Sends a write once, and stores what came of it. */
export type Attempt = (claim: Claim) => Promise<Ending>;

export function createAttempt(desk: Desk, reach: Reach): Attempt {
  const { store, waiters, flights, scope, now, random, report } = desk;

  async function send(claim: Claim, signal: AbortSignal): Promise<Response> {
    const { write, options, probe } = claim;
    const waiter = waiters.get(write.seq);
    const request = toRequest(claim, !waiter, signal);
    if (waiter) return waiter.next({ request });
    const prepared =
      options.prepare && new Request(await options.prepare(request, describe(write)), { signal });
    return desk.send(prepared ?? request, { user: write.user, replay: true, probe });
  }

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

  /** The page gets the server's answer, whatever it is. */
  async function handOver(claim: Claim, response: Response): Promise<void> {
    const { creates } = claim.write;
    const answer = creates && response.ok ? await toAnswer(response.clone()) : undefined;
    await claim.after;
    await store.change((session, full) => remove(claim, session, full, answer), { routine: !creates });
  }

  /** A test that throws must not have a write sent again that the server may have taken. */
  async function judge({ write, options }: Claim, response: Response): Promise<boolean | undefined> {
    const { ok, redirected, url } = response;
    if (
      ok &&
      redirected &&
      compilePatterns(options.redirectsTo, scope)({ url: new URL(url), request: new Request(url) })
    )
      return true;
    try {
      return await options.accept?.(response.clone(), describe(write));
    } catch (error) {
      report(error);
      return false;
    }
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

  async function recordKept(session: Session, write: Write, kept: Write, answer?: Answer): Promise<void> {
    // It may have been discarded meanwhile, or found its owner.
    const stored = await session.writes.get(write.seq);
    if (!stored) return;
    const { id, user } = stored;
    const { state } = kept;
    unawaited(session.writes.put(ownedBy(kept, user)));
    if (state === 'failed' && answer) unawaited(session.results.put({ id, user, answer }));
    if (state === 'failed' || state === 'paused') session.announce(`write-${state}`, kept);
    else if (kept.reason !== write.reason || kept.waits !== write.waits)
      session.announce('write-waiting', kept);
  }

  async function save(claim: Claim, kept: Write | undefined, answer?: Answer): Promise<void> {
    const { write, after } = claim;
    const { id, user } = write;
    await after;
    const signedIn = user === (await desk.user());
    await store.change(
      (session, full) => {
        if (kept) return recordKept(session, write, kept, full ? undefined : answer);
        if (signedIn && !full) unawaited(session.results.put({ id, user, at: now(), answer }));
        session.announce('write-delivered', { ...write, status: answer?.status, reason: undefined });
        return remove(claim, session, full, answer);
      },
      { bytes: answer?.body?.byteLength, routine: !write.creates },
    );
  }

  async function attempt(claim: Claim, signal: AbortSignal): Promise<Ending> {
    const { write, options } = claim;
    const { signIns } = desk;
    let outcome: Outcome = 'refused';
    let answer: Answer | undefined;
    try {
      const response = await send(claim, signal);
      const { status, headers, redirected, type } = response;
      const waiter = waiters.get(write.seq);
      if (waiter && goesToPage(write, status)) {
        const saved = handOver(claim, response);
        // Were it still stored once the page has its answer, a stop would have it sent again.
        waiter.answer(within(REMOVAL_WAIT_MS, saved.catch(report), () => {}).then(() => response));
        return { saved };
      }
      waiter?.answer();
      if (!isRefusal(response)) {
        const accepted = await judge(claim, response);
        answer = await toAnswer(response);
        // A 401 to credentials that have been replaced since must not pause the lane: the sign-in is over.
        if (status !== 401 || signIns === desk.signIns)
          outcome = { status, headers, redirected, type, accepted };
      }
    } catch (error) {
      waiters.get(write.seq)?.answer();
      outcome = await explain(error, write);
    }
    const kept = endAttempt(write, outcome, options, now(), random);
    return { kept, saved: save(claim, kept, answer) };
  }

  return async (claim) => {
    const { seq, bytes } = claim.write;
    const flight = new AbortController();
    const cancel = after(claim.options.timeoutMs + bytes / SLOWEST_RATE, () => flight.abort());
    flights.set(seq, flight);
    const { kept, saved } = await attempt(claim, flight.signal);
    const landed = saved.finally(() => {
      cancel();
      flights.delete(seq);
    });
    unawaited(landed);
    return { kept, saved: landed };
  };
}
