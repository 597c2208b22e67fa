import type { RouteOutbox } from '../../src/core/config/outbox-options.js';
import type { Draft, Session } from '../../src/core/outbox/hooks.js';
import { endAttempt, goesToPage, type Outcome } from '../../src/core/outbox/verdict.js';
import { type Answer, describe, type Write } from '../../src/core/outbox/write.js';
import { within } from '../../src/link/deadline.js';
import type { Desk } from './desk.js';
import { toAnswer, toRequest } from './messages.js';
import type { Reach } from './reach.js';
import { unawaited } from './store.js';

/** An upload is given time for this many bytes a millisecond: 80 kbit/s. */
const SLOWEST_RATE = 10;
const REMOVAL_WAIT_MS = 2000;

/** Sends a write that is stored as `sending`, and stores what came of it. Gives the write if it is still there. */
export type Attempt = (draft: Draft, options: RouteOutbox, probe?: boolean) => Promise<Write | undefined>;

export function createAttempt(desk: Desk, reach: Reach): Attempt {
  const { store, waiters, flights, now, random, report } = desk;

  async function send(
    draft: Draft,
    options: RouteOutbox,
    signal: AbortSignal,
    probe?: boolean,
  ): Promise<Response> {
    const { write } = draft;
    const waiter = waiters.get(write.seq);
    const request = toRequest(draft, !waiter, signal);
    if (waiter) return waiter.next({ request });
    const prepared =
      options.prepare && new Request(await options.prepare(request, describe(write)), { signal });
    return desk.send(prepared ?? request, { user: write.user, replay: true, probe });
  }

  /** The page has had the server's answer, whatever it was. */
  async function handOver(write: Write, response: Response): Promise<undefined> {
    const answer = write.creates && response.ok ? await toAnswer(response.clone()) : undefined;
    await store.change((session) => desk.finish(session, write, answer)).catch(report);
  }

  async function explain(error: unknown, write: Write): Promise<Outcome> {
    if ((error as { code?: unknown } | undefined)?.code === 'user-changed') return 'refused';
    // Anything else was thrown by the app's own hook or stage, and would be thrown again.
    if (error instanceof TypeError || error instanceof DOMException) {
      return (await reach.answersOthers(write)) ? 'network' : 'offline';
    }
    report(error);
    return 'network';
  }

  async function settle(write: Write, kept: Write | undefined, answer?: Answer): Promise<Write | undefined> {
    const { id, user, seq } = write;
    const signedIn = user === (await desk.user());
    const record = async (session: Session, full: boolean): Promise<Write | undefined> => {
      if (!kept) {
        if (signedIn && !full) unawaited(session.results.put({ id, user, at: now(), answer }));
        session.announce('write-delivered', {
          ...write,
          status: answer?.status,
          reason: undefined,
          retryAt: undefined,
        });
        await desk.finish(session, write, answer);
        return undefined;
      }
      // It may have been discarded meanwhile.
      if (!(await session.writes.getKey(seq))) return undefined;
      unawaited(session.writes.put(kept));
      if (kept.state === 'failed' && answer && !full) unawaited(session.results.put({ id, user, answer }));
      if (kept.state !== 'pending') session.announce(`write-${kept.state as 'failed' | 'paused'}`, kept);
      else if (kept.reason !== write.reason || kept.waits !== write.waits)
        session.announce('write-waiting', kept);
      return kept;
    };
    return store.change(record, false, answer?.body?.byteLength);
  }

  return async (draft, options, probe) => {
    const { write } = draft;
    const { seq } = write;
    const flight = new AbortController();
    const timeoutMs = Math.min(options.timeoutMs + write.bytes / SLOWEST_RATE, 2 ** 31 - 1);
    const timer = setTimeout(() => flight.abort(), timeoutMs);
    flights.set(seq, flight);
    let outcome: Outcome;
    let answer: Answer | undefined;
    try {
      try {
        const response = await send(draft, options, flight.signal, probe);
        const { status, headers, redirected, type } = response;
        const waiter = waiters.get(seq);
        if (waiter && goesToPage(write, status)) {
          const removed = handOver(write, response);
          // Were it still stored once the page has its answer, a stop would have it sent again.
          waiter.answer(within(REMOVAL_WAIT_MS, removed, () => {}).then(() => response));
          return await removed;
        }
        waiter?.answer();
        if (headers.has('Holdfast-Refused')) outcome = 'refused';
        else {
          const accepted = await options.accept?.(response.clone(), describe(write));
          outcome = { status, headers, redirected, type, accepted };
          answer = await toAnswer(response);
        }
      } catch (error) {
        waiters.get(seq)?.answer();
        outcome = await explain(error, write);
      }
      return await settle(write, endAttempt(write, outcome, options, now(), random), answer);
    } finally {
      clearTimeout(timer);
      flights.delete(seq);
    }
  };
}
