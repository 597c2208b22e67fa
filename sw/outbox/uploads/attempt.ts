import { untilAborted } from '../../../src/link/deadline.js';
import { fewAtATime } from '../../../src/link/few-at-a-time.js';
import { engine } from '../../kernel/engine.js';
import { toAnswer } from '../messages.js';
import { fail, POLL_MS } from '../rules/verdict.js';
import type { Write } from '../rules/write.js';
import type { AttemptSteps, Ending, UploadAttempt } from '../sending/attempt.js';
import type { Drains } from '../sending/drains.js';
import { judgeAnswer } from '../sending/judge-answer.js';
import type { Outgoing } from '../sending/outgoing.js';
import type { OutboxState } from '../state.js';
import { created } from './created.js';
import { sendEarlierWrites } from './earlier-writes.js';
import { type Exchange, openExchange } from './exchange.js';
import type { Parts } from './parts.js';
import { saveProgress } from './progress.js';
import type { TusRequest } from './rules/requests.js';
import type { Upload } from './rules/upload.js';
import { runTransfer, type Transfer, type TransferEnd } from './transfer.js';

declare const self: ServiceWorkerGlobalScope;

/** A browser opens six connections to an HTTP/1.1 server. The others are left to the app. */
const MAX_PIECES_IN_FLIGHT = 3;
/** Chromium gives a sync event three minutes, and Firefox a worker one minute after its last event. */
const MAX_UNATTENDED_MS = { chromium: 120_000, firefox: 45_000, webkit: 45_000 };
/** A new version cannot take over from a busy worker, so while one waits, an upload takes a break this often. */
const SLICE_MS = 5000;

/** One attempt, and what the outbox has handed it. */
interface Flight {
  outgoing: Outgoing;
  exchange: Exchange;
  steps: AttemptSteps;
  /** `state.signIns` as the latest request left. */
  signIns: number;
}

/** Takes an upload as far as it will go, and makes of the end what the outbox makes of any write's answer. */
export function createUploadAttempt(
  state: OutboxState,
  drainUpTo: Drains['drainUpTo'],
  parts: Parts,
): UploadAttempt {
  const { waitingPages, now } = state;
  const inItsTurn = fewAtATime(MAX_PIECES_IN_FLIGHT);
  const isUnattended = (): boolean => state.idleMs() > MAX_UNATTENDED_MS[engine()];

  function transferOf(flight: Flight, renewed: Partial<Write>): Transfer {
    const { outgoing, exchange } = flight;
    const { id, url, bytes } = outgoing.write;
    const startedAt = now();
    async function send(tus: TusRequest): Promise<[Response, number]> {
      const sentAt = performance.now();
      flight.signIns = state.signIns;
      return [await exchange.send({ ...outgoing.write, ...renewed }, tus), performance.now() - sentAt];
    }
    return {
      url,
      bytes,
      pieceBytes: outgoing.route.options.resumable?.pieceBytes,
      upload: () => outgoing.write.upload as Upload,
      save: (changes) => saveProgress(state, outgoing, changes),
      read: (start, end) => parts.read(id, start, end),
      send: (tus) => (tus.method === 'PATCH' ? inItsTurn(() => send(tus)) : send(tus)),
      mustRest: () => isUnattended() || (!!self.registration.waiting && now() > startedAt + SLICE_MS),
    };
  }

  function rest({ outgoing, steps }: Flight, reason?: Write['reason']): Ending {
    const { write } = outgoing;
    waitingPages.get(write.seq)?.answer();
    const attempts = write.attempts - 1;
    return steps.end(outgoing, { ...write, state: 'pending', attempts, reason, retryAt: now() + POLL_MS });
  }

  async function conclude(flight: Flight, end: TransferEnd): Promise<Ending> {
    const { outgoing, steps, signIns } = flight;
    const { write } = outgoing;
    const signal = flight.exchange.signal();
    if (end.kind === 'resting') return rest(flight);
    if (end.kind === 'complete') {
      const answer = created(write.upload?.location ?? '', await toAnswer(end.response, signal));
      return steps.settle(outgoing, answer, signal, signIns);
    }
    // Given any other answer, the page would take the matter as ended, and the file would be deleted.
    if (end.kind !== 'declined') waitingPages.get(write.seq)?.answer();
    if (end.kind === 'file-lost') return steps.end(outgoing, fail(write, 'unreadable'));
    if (end.kind === 'declined' || end.kind === 'broken-off')
      return steps.settle(outgoing, end.response, signal, signIns);

    const { reply, answer } = await judgeAnswer(state, outgoing, end.response, signal);
    if (reply.verdict === 'signed-out') return steps.endWith(outgoing, reply, answer);
    if (end.kind === 'out-of-step') return steps.endWith(outgoing, { ...reply, verdict: 'later' }, answer);
    return steps.end(outgoing, fail({ ...write, status: reply.status }, 'not-resumable'), answer);
  }

  /** Gives how the transfer ended, or the attempt's own ending if there was none. */
  async function begin(flight: Flight, signal: AbortSignal): Promise<TransferEnd | Ending> {
    const { outgoing, steps } = flight;
    const { write, route } = outgoing;
    if (isUnattended()) return rest(flight);
    const mayOvertake = !write.upload?.location && route.options.lane === undefined;
    const earlier = mayOvertake && (await untilAborted(signal, sendEarlierWrites(state, drainUpTo, write)));
    if (earlier) return rest(flight, earlier.reason === 'offline' ? 'offline' : undefined);

    const renewed =
      !waitingPages.has(write.seq) && (await untilAborted(signal, steps.renewTokens(outgoing, signal)));
    if (renewed && 'status' in renewed) return steps.settle(outgoing, renewed, signal, flight.signIns);
    // With this mode, not even a redirect takes a token to another origin.
    const init = { ...write.init, mode: 'same-origin' as const };
    return runTransfer(transferOf(flight, renewed ? { headers: [...renewed.headers], init } : {}));
  }

  return async (outgoing, signal, steps) => {
    const exchange = openExchange(state, outgoing, signal, steps);
    const flight = { outgoing, exchange, steps, signIns: state.signIns };
    const end = await begin(flight, signal).catch((error) => steps.endInError(outgoing, error, false));
    return ('kind' in end ? conclude(flight, end) : Promise.resolve(end)).finally(exchange.close);
  };
}
